/** A Model as it is stored. docs/formats.md describes format 2. */

import type { Model, Relation, TypeDef } from "./model.js";

export const PACKED_FORMAT = 2;

/** A place in `atoms`, or from -1 down a row of the column's tables, or a list of these. */
export type Ref = number | readonly Ref[];

/** Objects with the same keys in the same order, as a column for each key. */
export type Table = { readonly [key: string]: Column };

/** A list of values: where its references are in `refs`, and the tables that they pick rows from. */
export type Column = readonly [refs: number, ...tables: Table[]];

/** A large Model, with each type's relations as a column. */
export interface PackedModel extends Omit<Model, "format" | "types"> {
  readonly format: typeof PACKED_FORMAT;
  readonly types: readonly (Omit<TypeDef, "relations"> & { readonly relations: Column })[];
  readonly atoms: readonly unknown[];
  readonly refs: readonly (readonly Ref[])[];
}

/** What a `model.json` holds. */
export type StoredModel = Model | PackedModel;

export function expandModel(stored: StoredModel): Model {
  if (stored.format !== PACKED_FORMAT) return stored;
  const { atoms, refs, ...model } = stored;
  const read = ([own, ...tables]: Column): unknown[] => {
    const rows = tables.flatMap((table) => {
      const made: Record<string, unknown>[] = [];
      for (const key in table) read(table[key]!).forEach((value, row) => ((made[row] ??= {})[key] = value));
      return made;
    });
    const valueOf = (ref: Ref): unknown =>
      typeof ref !== "number" ? ref.map(valueOf) : ref < 0 ? rows[~ref] : atoms[ref];
    return refs[own]!.map(valueOf);
  };
  const types = model.types.map((type) => ({ ...type, relations: read(type.relations) as Relation[] }));
  return { ...model, format: 1, types };
}
