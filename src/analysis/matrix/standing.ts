import { append, type Catalog, relationKey } from "../../model/catalog.js";
import { dependencyGraph } from "../../model/dependencies.js";
import { components } from "../../model/graph.js";
import { definitionOf, type Expr, type Link, type Role } from "../../model/model.js";

/** How a subject with one role stands to a relation, over all other facts and all verdicts of conditions. As bits. */
export type Standing = number;

/** It holds whatever else is so. */
export const SURE = 1;
/** It might hold. */
export const POSSIBLE = 2;
/** The role might be why it holds. */
export const HELPED = 4;
/** The role might be why it does not. */
const HINDERED = 8;

/** What a row supposes of the subject. */
export type Premise =
  | { readonly kind: "role"; readonly role: Role | Link }
  /** Some custom role, which may list any key. */
  | { readonly kind: "custom" }
  /** No role anywhere, so that only conditions can allow. */
  | { readonly kind: "anyone" };

/** By the name of each relation of one resource. */
export type Standings = ReadonlyMap<string, Standing>;

interface Place {
  readonly premise?: Premise;
  /** Whether the premise is about this resource, and not one that links lead to. */
  readonly isHere?: boolean;
  readonly next?: { readonly link: string; readonly type: string; readonly standings: Standings };
}

export class Judge {
  /** Each type's relations, in groups that come after all that they use. */
  readonly #groups = new Map<string, string[][]>();
  /** With nothing supposed, by `relationKey`: what some facts could make hold. */
  readonly #free = new Map<string, Standing>();

  constructor(private readonly catalog: Catalog) {
    const graph = dependencyGraph(catalog);
    const split = (key: string): [string, string] => key.split("#") as [string, string];
    for (const keys of components(graph.keys(), (key) => graph.get(key)!.map(({ on }) => on))) {
      const read = (type: string) => (name: string) => this.#free.get(relationKey(type, name)) ?? 0;
      settle(keys, this.#free, (key) => this.#of(...split(key), {}, read(split(key)[0])));
    }
    const local = (key: string): string[] => graph.get(key)!.flatMap(({ on, local }) => (local ? on : []));
    for (const keys of components(graph.keys(), local))
      append(
        this.#groups,
        split(keys[0]!)[0],
        keys.map((key) => split(key)[1]),
      );
  }

  standings(type: string, place: Place): Standings {
    const found = new Map<string, Standing>();
    const read = (name: string): Standing => found.get(name) ?? 0;
    for (const names of this.#groups.get(type) ?? []) settle(names, found, (name) => this.#of(type, name, place, read));
    return found;
  }

  #of(type: string, name: string, { premise, isHere, next }: Place, read: (name: string) => Standing): Standing {
    const { catalog } = this;
    const byOtherFacts = (holder: string, held: string | undefined): Standing =>
      premise?.kind === "anyone" ? 0 : held === undefined ? POSSIBLE : (this.#free.get(relationKey(holder, held)) ?? 0);

    const given = (role: Role | Link): Standing => {
      if (!isHere) return 0;
      if (premise?.kind === "custom")
        return role.kind === "role" && role.customKey !== undefined ? POSSIBLE | HELPED : 0;
      if (premise?.kind !== "role" || premise.role !== role) return 0;
      return POSSIBLE | HELPED | (alwaysCarry(role.holders) ? 0 : SURE);
    };

    const evaluate = (expr: Expr): Standing => {
      switch (expr.kind) {
        case "condition":
          return POSSIBLE | (isHere && premise?.kind === "anyone" ? HELPED : 0);
        case "relation":
          return read(expr.name);
        case "assigned": {
          const role = catalog.relation(type, expr.name) as Role | Link;
          return either([
            given(role),
            ...role.holders.map((holder) => byOtherFacts(holder.type, holder.relation)),
            ...catalog.includers(type, expr.name).map((includer) => read(includer.name)),
          ]);
        }
        case "through": {
          const { holders } = catalog.relation(type, expr.link) as Link;
          const others = either(holders.map((holder) => byOtherFacts(holder.type, expr.name)));
          if (next?.link !== expr.link) return others;
          const isConditional = alwaysCarry(holders.filter((holder) => holder.type === next.type));
          return others | ((next.standings.get(expr.name) ?? 0) & (isConditional ? ~SURE : ~0));
        }
        case "anyOf":
          return either(expr.terms.map(evaluate));
        case "allOf":
          return expr.terms.map(evaluate).reduce(both);
        case "except":
          return both(evaluate(expr.kept), opposite(evaluate(expr.removed)));
      }
    };
    return evaluate(definitionOf(catalog.relation(type, name)!));
  }
}

function alwaysCarry(holders: Role["holders"]): boolean {
  return holders.length > 0 && holders.every(({ condition }) => condition !== undefined);
}

function either(standings: readonly Standing[]): Standing {
  return standings.reduce((left, right) => left | right, 0);
}

function both(left: Standing, right: Standing): Standing {
  const shared = left & right & (SURE | POSSIBLE);
  return shared | ((left | right) & (shared & POSSIBLE ? HELPED | HINDERED : HINDERED));
}

/** What hinders an exception helps its permission. */
function opposite(standing: Standing): Standing {
  const has = (bit: number): boolean => (standing & bit) !== 0;
  return (
    (has(POSSIBLE) ? 0 : SURE) |
    (has(SURE) ? 0 : POSSIBLE) |
    (has(HINDERED) ? HELPED : 0) |
    (has(HELPED) ? HINDERED : 0)
  );
}

/** From "no" upwards, so that a cycle proves nothing. No cycle passes through an exception, so bits are only gained. */
function settle(keys: readonly string[], found: Map<string, Standing>, work: (key: string) => Standing): void {
  for (let changed = true; changed;) {
    changed = false;
    for (const key of keys) {
      const standing = work(key);
      changed ||= standing !== (found.get(key) ?? 0);
      found.set(key, standing);
    }
  }
}
