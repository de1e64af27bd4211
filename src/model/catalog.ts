import { matches } from "./helpers/wildcards.js";
import type { ConditionDef } from "./code.js";
import { RELATION_NAME } from "./layout.js";
import { isStandIn, type Link, type Model, type Relation, type Role, type TypeDef } from "./model.js";

/** Looks a Model's declarations up by name. Maps, so that a name such as `__proto__` is only text. */
export class Catalog {
  readonly types = new Map<string, Map<string, Relation>>();
  readonly #includers = new Map<string, Role[]>();

  constructor(readonly model: Model) {
    for (const type of model.types) if (!this.types.has(type.name)) this.#add(type);
  }

  #add(type: TypeDef): void {
    const relations = new Map<string, Relation>();
    this.types.set(type.name, relations);
    for (const relation of type.relations) {
      if (!relations.has(relation.name)) relations.set(relation.name, relation);
      if (relation.kind !== "role") continue;
      for (const { name } of relation.includes) append(this.#includers, relationKey(type.name, name), relation);
    }
  }

  relation(type: string, name: string): Relation | undefined {
    return this.types.get(type)?.get(name);
  }

  /** The role or link that a fact may name. For a custom role's name it is a stand-in, which has the same holders. */
  assignable(type: string, name: string): Role | Link | undefined {
    const relation = this.relation(type, name);
    if (relation) return relation.kind === "permission" || isStandIn(relation) ? undefined : relation;
    return this.isCustomRole(type, name) ? (this.relations(type).find(isStandIn) as Role | undefined) : undefined;
  }

  isCustomRole(type: string, name: string): boolean {
    const patterns = this.model.types.find((candidate) => candidate.name === type)?.customRoles;
    return patterns !== undefined && RELATION_NAME.test(name) && patterns.some((pattern) => matches(pattern, name));
  }

  condition(name: string): ConditionDef | undefined {
    return this.model.conditions?.find((condition) => condition.name === name);
  }

  relations(type: string): Relation[] {
    return [...(this.types.get(type)?.values() ?? [])];
  }

  /** The roles that directly include this one. */
  includers(type: string, role: string): readonly Role[] {
    return this.#includers.get(relationKey(type, role)) ?? [];
  }

  /** The types that a link can reach and that have a relation of this name. */
  linkTargets(type: string, link: string, name: string): string[] {
    const relation = this.relation(type, link);
    const targets = relation?.kind === "link" ? relation.holders.map((holder) => holder.type) : [];
    return [...new Set(targets)].filter((target) => this.relation(target, name));
  }
}

export function relationKey(type: string, relation: string): string {
  return `${type}#${relation}`;
}

export function append<Key, Value>(groups: Map<Key, Value[]>, key: Key, value: Value): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}
