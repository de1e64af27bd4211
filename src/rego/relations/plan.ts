import type { Catalog } from "../../model/catalog.js";
import { components } from "../../model/graph.js";
import { isStandIn, type Relation } from "../../model/model.js";
import { type Gate, joined, shapeOf, sizeOf, soleWay, type Union, type Ways } from "./shapes.js";

/** A relation, or a nested part of one, as the Rego has it: a flat union, or a flat intersection. */
export interface Goal {
  readonly name: string;
  /** Absent for a part. */
  readonly relation?: Relation;
  ways: Ways;
  readonly gate?: { readonly all: string[]; readonly when: readonly string[]; readonly except: readonly string[] };
}

/** A union of up to this size is copied into those that mention it. Copying all would be quadratic in a chain of roles. */
const LARGEST_COPIED = 64;

/** One type's goals, by name. */
export class TypePlan {
  readonly goals = new Map<string, Goal>();
  /** Each union as it is written. */
  readonly written = new Map<string, Ways>();
  /** For each union, the relations that are surely inside it. */
  readonly covered = new Map<string, ReadonlySet<string>>();
  readonly #parts = new Map<string, string>();

  constructor(
    private readonly catalog: Catalog,
    readonly type: string,
  ) {
    for (const relation of catalog.relations(type))
      this.#add(relation.name, shapeOf(catalog, type, relation), relation);
    this.#flatten();
    for (const { name, relation } of this.goals.values()) if (relation && isStandIn(relation)) this.goals.delete(name);
  }

  #add(name: string, union: Union, relation?: Relation): void {
    // Another build may have a role of a permission's name.
    const also = relation?.kind === "permission" ? [name] : [];
    const gate = soleWay(union, "gates");
    // First, so that a relation stands above its parts.
    this.goals.set(name, { name, ways: {} });
    if (gate) return void this.goals.set(name, { name, relation, ways: { also }, gate: this.#gate(name, gate) });
    const { gates = [], ...own } = union;
    const relations = gates.map((one, position) => this.#part(name, "case", position, gates, { gates: [one] }));
    const ways = joined([own, { also, relations }]);
    this.goals.set(name, { name, relation, ways });
    this.written.set(name, ways);
  }

  #gate(owner: string, { all, when, except }: Gate): Goal["gate"] {
    const named = (terms: readonly Union[], role: string): string[] => [
      ...new Set(terms.map((term, position) => this.#part(owner, role, position, terms, term))),
    ];
    return { all: named(all, "needs"), when: [...new Set(when)], except: named(except, "unless") };
  }

  /** No relation's name has a bracket. */
  #part(owner: string, role: string, position: number, siblings: readonly unknown[], union: Union): string {
    const known = soleWay(union, "relations") ?? this.#parts.get(JSON.stringify(union));
    if (known !== undefined && !this.#isStandIn(known)) return known;
    const name = `${owner}[${role}${siblings.length > 1 ? ` ${position + 1}` : ""}]`;
    this.#parts.set(JSON.stringify(union), name);
    this.#add(name, union);
    return name;
  }

  #isStandIn(name: string): boolean {
    const relation = this.catalog.relation(this.type, name);
    return relation !== undefined && isStandIn(relation);
  }

  /** Works inheritance out, from the bottom up. Unions that mention each other mean the same. */
  #flatten(): void {
    const unionsIn = (name: string): string[] =>
      (this.written.get(name)!.relations ?? []).filter((other) => this.written.has(other));
    for (const members of components(this.written.keys(), unionsIn)) {
      const own = joined(members.map((name) => this.written.get(name)!));
      const isMember = new Set(members);
      const others = (own.relations ?? []).filter((name) => !isMember.has(name));
      const copied = new Set(others.filter((name) => this.#canCopy(name)));
      const relations = others.filter((name) => !copied.has(name));
      const ways = joined([{ ...own, relations }, ...[...copied].map((name) => this.goals.get(name)!.ways)]);
      const covered = new Set([...members, ...others]);
      for (const name of copied) for (const inner of this.covered.get(name)!) covered.add(inner);
      for (const name of members) {
        this.goals.get(name)!.ways = name === members[0] ? ways : { relations: [members[0]!] };
        this.covered.set(name, name === members[0] ? covered : new Set([name]));
      }
    }
  }

  #canCopy(name: string): boolean {
    const covered = this.covered.get(name);
    return covered !== undefined && Math.max(covered.size, sizeOf(this.goals.get(name)!.ways)) <= LARGEST_COPIED;
  }
}
