import { createHash } from "node:crypto";
import type { CelCondition } from "../../model/cel.js";
import { conditionText, type FactCondition, parseCondition } from "../../model/fact-conditions.js";
import type { ParsedFact } from "../../model/facts.js";
import { isProblem } from "../../model/problem.js";
import { sharedAs, sharedId } from "../../runtime/following/page.js";
import type { Delta } from "./delta.js";

/** A longer CEL condition is stored and sent once, however many facts carry it. */
const LONGEST_INLINE = 1024;

const ids = new WeakMap<FactCondition, string>();

/** Undefined for a condition that each fact carries itself. */
export function idOf(condition: FactCondition): string | undefined {
  if (condition.name !== undefined) return undefined;
  const text = conditionText(condition);
  if (text.length <= LONGEST_INLINE) return undefined;
  if (!ids.has(condition)) ids.set(condition, `cel:${createHash("sha256").update(text).digest("base64url")}`);
  return ids.get(condition);
}

/** Names a long condition by its id, and adds it to `named`. */
export function shortened<Carrier extends { readonly condition?: FactCondition }>(
  carrier: Carrier,
  named?: Map<string, FactCondition>,
): Carrier {
  const id = carrier.condition && idOf(carrier.condition);
  if (!id) return carrier;
  named?.set(id, carrier.condition!);
  return { ...carrier, condition: sharedAs(id) };
}

interface Shared {
  readonly condition: CelCondition;
  uses: number;
  /** Whether it has a row of its own, and whether a fact's row may hold it in full. */
  hasRow: boolean;
  isInline: boolean;
}

/** The long conditions of one store, with the number of facts that carry each. */
export class SharedConditions {
  readonly #byId = new Map<string, Shared>();

  has(id: string): boolean {
    return this.#byId.has(id);
  }

  readonly mayBeInline = ({ condition }: ParsedFact): boolean =>
    this.#byId.get((condition && idOf(condition)) ?? "")?.isInline === true;

  /** The rows to write and delete along with these facts. */
  changesFor({ add, remove }: Pick<Delta, "add" | "remove">): NonNullable<Delta["conditions"]> {
    const added = new Map<string, FactCondition>();
    for (const fact of add) shortened(fact, added);
    const unused = [...growthOf(add, remove)].filter(([id, growth]) => (this.#byId.get(id)?.uses ?? 0) + growth === 0);
    return [
      ...[...added]
        .filter(([id]) => !this.#byId.get(id)?.hasRow)
        .map(([id, one]) => [id, one as CelCondition] as const),
      ...unused.map(([id]) => [id, null] as const),
    ];
  }

  /** Takes in a stored delta's conditions, and gives a way to put each back into its facts. */
  resolver({ conditions = [] }: Delta): (fact: ParsedFact) => ParsedFact {
    for (const [id, given] of conditions) {
      const shared = given && this.#keep(id, given);
      if (shared) shared.hasRow = true;
    }
    return (fact) => {
      if (!fact.condition) return fact;
      const inlineId = idOf(fact.condition);
      const shared = inlineId ? this.#keep(inlineId, fact.condition) : this.#byId.get(sharedId(fact.condition) ?? "");
      if (shared && inlineId) shared.isInline = true;
      return shared ? { ...fact, condition: shared.condition } : fact;
    };
  }

  /** Gives the ids that went out of use. */
  count(add: readonly ParsedFact[], remove: readonly ParsedFact[]): string[] {
    const released: string[] = [];
    for (const [id, growth] of growthOf(add, remove)) {
      if ((this.#byId.get(id)!.uses += growth) > 0) continue;
      this.#byId.delete(id);
      released.push(id);
    }
    return released;
  }

  #keep(id: string, given: FactCondition): Shared | undefined {
    if (this.#byId.has(id)) return this.#byId.get(id);
    const condition = parseCondition(given);
    if (isProblem(condition)) return undefined;
    this.#byId.set(id, { condition: condition as CelCondition, uses: 0, hasRow: false, isInline: false });
    return this.#byId.get(id);
  }
}

function growthOf(add: readonly ParsedFact[], remove: readonly ParsedFact[]): Map<string, number> {
  const growth = new Map<string, number>();
  const count = ({ condition }: ParsedFact, by: number): void => {
    const id = condition && idOf(condition);
    if (id) growth.set(id, (growth.get(id) ?? 0) + by);
  };
  for (const fact of add) count(fact, 1);
  for (const fact of remove) count(fact, -1);
  return growth;
}
