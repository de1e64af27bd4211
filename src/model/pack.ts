import { memo } from "./memo.js";
import { definitionOf, leavesOf, type Model } from "./model.js";
import { type Column, PACKED_FORMAT, type PackedModel, type Ref, type StoredModel, type Table } from "./stored.js";

/** A Model with more terms than this is stored packed. Any other stays readable, also to earlier releases. */
const MOST_PLAIN_TERMS = 10_000;

type Row = Readonly<Record<string, unknown>>;

/** The form that a Model is stored in. A build needs it twice. */
export const storedModel: (model: Model) => StoredModel = memo(
  (model: Model) => (isLarge(model) ? packModel(model) : model),
  new WeakMap(),
);

/** The text of `model.json`. */
export function modelText(model: Model): string {
  const stored = storedModel(model);
  return `${JSON.stringify(stored, null, stored === model ? 1 : 0)}\n`;
}

function isLarge({ types }: Model): boolean {
  let terms = 0;
  return types.some(({ relations }) =>
    relations.some((relation) => (terms += leavesOf(definitionOf(relation)).length || 1) > MOST_PLAIN_TERMS),
  );
}

/** Loses nothing, not even the order of keys. The result does not depend on which objects the Model shares. */
export function packModel(model: Model): PackedModel {
  const packer = new Packer();
  const types = model.types.map((type) => ({ ...type, relations: packer.column(packer.split(type.relations)) }));
  return { ...model, format: PACKED_FORMAT, types, atoms: packer.atoms, refs: packer.refs };
}

/** A column whose references are not yet in `refs`. */
interface Split {
  readonly refs: readonly Ref[];
  readonly tables: readonly Table[];
}

class Packer {
  readonly atoms: unknown[] = [];
  readonly refs: (readonly Ref[])[] = [];
  readonly #atomAt = memo((atom: unknown) => this.atoms.push(atom) - 1);
  readonly #refsAt = new Map<string, number>();

  /** Types that share a catalogue have the same lists of references, which are kept once. */
  column({ refs, tables }: Split): Column {
    const text = JSON.stringify(refs);
    if (!this.#refsAt.has(text)) this.#refsAt.set(text, this.refs.push(refs) - 1);
    return [this.#refsAt.get(text)!, ...tables];
  }

  split(values: readonly unknown[]): Split {
    const rowRefs = new Map<unknown, number>();
    let count = 0;
    const tables = rowsByKeys(values).map(({ keys, rows }) => {
      const fields = keys.map((key) => this.split(rows.map((row) => row[key])));
      const firsts: number[] = [];
      const known = new Map<string, number>();
      rows.forEach((row, position) => {
        const text = JSON.stringify(fields.map(({ refs }) => refs[position]));
        if (!known.has(text)) known.set(text, ~(count + firsts.push(position) - 1));
        rowRefs.set(row, known.get(text)!);
      });
      count += firsts.length;
      const columns = fields.map(({ refs, tables }) => this.column({ refs: firsts.map((row) => refs[row]!), tables }));
      return Object.fromEntries(keys.map((key, position) => [key, columns[position]!]));
    });
    const refOf = (value: unknown): Ref =>
      Array.isArray(value) ? value.map(refOf) : (rowRefs.get(value) ?? this.#atomAt(value));
    return { refs: values.map(refOf), tables };
  }
}

/** The objects among the values, also inside lists, grouped by the keys that they have. */
function rowsByKeys(values: readonly unknown[]): { keys: string[]; rows: Row[] }[] {
  const groups = new Map<string, { keys: string[]; rows: Row[] }>();
  const seen = new Set<object>();
  const visit = (value: unknown): void => {
    if (typeof value !== "object" || value === null || seen.has(value)) return;
    seen.add(value);
    if (Array.isArray(value)) return value.forEach(visit);
    const row = value as Row;
    const keys = Object.keys(row).filter((key) => row[key] !== undefined);
    const name = keys.join();
    if (!groups.has(name)) groups.set(name, { keys, rows: [] });
    groups.get(name)!.rows.push(row);
  };
  values.forEach(visit);
  return [...groups.values()];
}
