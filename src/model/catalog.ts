import { matches } from "./helpers/wildcards.js";
import type { ConditionDef, RuleDef } from "./code.js";
import { RELATION_NAME } from "./layout.js";
import { memo } from "./memo.js";
import { isStandIn, type Link, type Model, type Relation, type Role, type TypeDef } from "./model.js";
import { suggester } from "./suggest.js";

type Wanted = (relation: Relation) => boolean;

/** Looks a Model's declarations up by name. Maps, so that a name such as `__proto__` is only text. */
export class Catalog {
  readonly types = new Map<string, Map<string, Relation>>();
  readonly rules: ReadonlyMap<string, RuleDef>;
  readonly #includers = new Map<string, Role[]>();
  /** For each type that takes custom roles: its declaration, and its first stand-in. */
  readonly #custom = new Map<string, [TypeDef, Role | undefined]>();
  readonly #suggesters = memo((wanted: Wanted) =>
    memo((types: string) =>
      suggester(
        types.split("#").flatMap((type) =>
          this.relations(type)
            .filter(wanted)
            .map(({ name }) => name),
        ),
      ),
    ),
  );

  constructor(readonly model: Model) {
    this.rules = new Map(model.rules?.map((rule) => [rule.name, rule]));
    for (const type of model.types) if (!this.types.has(type.name)) this.#add(type);
  }

  #add(type: TypeDef): void {
    const relations = new Map<string, Relation>();
    this.types.set(type.name, relations);
    if (type.customRoles) this.#custom.set(type.name, [type, type.relations.find(isStandIn) as Role | undefined]);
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
    if (relation) return isAssignable(relation) ? relation : undefined;
    return this.isCustomRole(type, name) ? this.#custom.get(type)![1] : undefined;
  }

  isCustomRole(type: string, name: string): boolean {
    const custom = this.#custom.get(type);
    return custom !== undefined && namesCustomRole(custom[0], name);
  }

  /** A hint for a name that these types lack. Give the same `wanted` each time, since its choices are kept. */
  suggest(name: string, types: readonly string[], wanted: Wanted): string {
    return this.#suggesters(wanted)(types.join("#"))(name);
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

/** Whether a fact may name this relation. */
export function isAssignable(relation: Relation): relation is Role | Link {
  return relation.kind !== "permission" && !isStandIn(relation);
}

export function namesCustomRole({ customRoles = [] }: TypeDef, name: string): boolean {
  return customRoles.some((pattern) => RELATION_NAME.test(name) && matches(pattern, name));
}

export function relationKey(type: string, relation: string): string {
  return `${type}#${relation}`;
}

export function append<Key, Value>(groups: Map<Key, Value[]>, key: Key, value: Value): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}
