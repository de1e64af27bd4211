import { append, type Catalog, relationKey } from "../../model/catalog.js";
import { dependencyGraph } from "../../model/dependencies.js";
import { components, reach } from "../../model/graph.js";
import { memo } from "../../model/memo.js";
import { definitionOf, type Expr, type Link, type Role } from "../../model/model.js";
import { foldTerm } from "../../model/terms.js";
import type { Use, Uses } from "../../model/uses.js";
import { type Slimmed, slimmed, type Wide } from "./wide-unions.js";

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

/** By name, for the relations of one resource that a premise bears on. The rest stand as with nothing supposed. */
export type Standings = ReadonlyMap<string, Standing>;

interface Place {
  readonly premise?: Premise;
  /** Whether the premise is about this resource, and not one that links lead to. */
  readonly isHere?: boolean;
  readonly next?: { readonly link: string; readonly type: string; readonly standings: Standings };
}

export class Judge {
  /** By `relationKey`, the relations of one type that lead to each other, and their turn, after all that they use. */
  readonly #groups = new Map<
    string,
    { readonly names: readonly string[]; readonly turn: number; readonly isCycle: boolean }
  >();
  /** With nothing supposed, by `relationKey`: what some facts could make hold. */
  readonly #free = new Map<string, Standing>();
  readonly #slimmed: (key: string) => Slimmed;

  constructor(
    private readonly catalog: Catalog,
    private readonly uses: ReadonlyMap<string, Uses>,
  ) {
    const graph = dependencyGraph(catalog);
    const split = (key: string): [string, string] => key.split("#") as [string, string];
    const definitionAt = (key: string): Expr => definitionOf(catalog.relation(...split(key))!);
    this.#slimmed = memo((key) =>
      slimmed(definitionAt(key), (name) => this.#free.get(relationKey(split(key)[0], name))!),
    );
    for (const keys of components(graph.keys(), (key) => graph.get(key)!.map(({ on }) => on))) {
      const read = (type: string) => (name: string) => this.#free.get(relationKey(type, name)) ?? 0;
      settle(keys, true, this.#free, (key) => this.#of(split(key)[0], definitionAt(key), {}, read(split(key)[0])));
    }
    const local = (key: string): string[] => graph.get(key)!.flatMap(({ on, local }) => (local ? on : []));
    components(graph.keys(), local).forEach((keys, turn) => {
      const group = {
        names: keys.map((key) => split(key)[1]),
        turn,
        isCycle: keys.length > 1 || local(keys[0]!).includes(keys[0]!),
      };
      for (const key of keys) this.#groups.set(key, group);
    });
  }

  standings(type: string, place: Place): Standings {
    const found = new Map<string, Standing>();
    const touched = [...this.#touched(type, place)];
    const touchedIn = new Map<string, string[]>();
    for (const name of touched) for (const { by } of this.uses.get(type)!.ofRelation(name)) append(touchedIn, by, name);
    const read = (name: string): Standing => found.get(name) ?? this.#free.get(relationKey(type, name))!;
    const readWide = (owner: string, { names, byStanding }: Wide): Standing =>
      either([
        ...(touchedIn.get(owner) ?? []).filter((name) => names.has(name)).map(read),
        ...byStanding.flatMap((alike) => alike.find((name) => !found.has(name)) ?? []).map(read),
      ]);
    const groups = new Set(touched.map((name) => this.#groups.get(relationKey(type, name))!));
    for (const { names, isCycle } of [...groups].sort((left, right) => left.turn - right.turn)) {
      for (const name of names) found.set(name, 0);
      settle(names, isCycle, found, (name) => {
        const { expr, wide } = this.#slimmed(relationKey(type, name));
        return this.#of(type, expr, place, (term) => (wide.has(term) ? readWide(name, wide.get(term)!) : read(term)));
      });
    }
    return found;
  }

  /** One role bears on few of a catalogue's thousands of keys, so only those are worked out. */
  #touched(type: string, { premise, isHere, next }: Place): Iterable<string> {
    if (premise?.kind !== "role") return this.catalog.types.get(type)!.keys();
    const uses = this.uses.get(type)!;
    const users = (found: readonly Use[]): string[] => found.map(({ by }) => by);
    const first = [
      ...(isHere ? uses.ofAssigned(premise.role.name) : []),
      ...[...(next?.standings.keys() ?? [])].flatMap((name) => uses.ofThrough(next!.link, name)),
    ];
    return reach(users(first), (name) => users(uses.ofRelation(name))).keys();
  }

  #of(type: string, expr: Expr, { premise, isHere, next }: Place, read: (name: string) => Standing): Standing {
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

    return foldTerm<Standing>(expr, {
      condition: () => POSSIBLE | (isHere && premise?.kind === "anyone" ? HELPED : 0),
      relation: (term) => read(term.name),
      assigned: (term) => {
        const role = catalog.relation(type, term.name) as Role | Link;
        return either([
          given(role),
          ...role.holders.map((holder) => byOtherFacts(holder.type, holder.relation)),
          ...catalog.includers(type, term.name).map((includer) => read(includer.name)),
        ]);
      },
      through: (term) => {
        const { holders } = catalog.relation(type, term.link) as Link;
        const others = either(holders.map((holder) => byOtherFacts(holder.type, term.name)));
        if (next?.link !== term.link) return others;
        const isConditional = alwaysCarry(holders.filter((holder) => holder.type === next.type));
        return others | ((next.standings.get(term.name) ?? 0) & (isConditional ? ~SURE : ~0));
      },
      anyOf: either,
      allOf: (terms) => terms.reduce(both),
      except: (kept, removed) => both(kept, opposite(removed)),
    });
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
function settle(
  keys: readonly string[],
  isCycle: boolean,
  found: Map<string, Standing>,
  work: (key: string) => Standing,
): void {
  for (let changed = true; changed;) {
    changed = false;
    for (const key of keys) {
      const standing = work(key);
      changed ||= isCycle && standing !== (found.get(key) ?? 0);
      found.set(key, standing);
    }
  }
}
