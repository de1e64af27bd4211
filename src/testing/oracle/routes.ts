import type { Catalog } from "../../model/catalog.js";
import type { ConditionDef } from "../../model/code.js";
import { spellFact } from "../../model/facts.js";
import { definitionOf, type Holder, isCheckable } from "../../model/model.js";
import { nameProblem, typeOf } from "../../model/names.js";
import { gatherLeaves } from "../../model/terms.js";
import { checkableNames } from "../../model/things.js";
import type { ConditionCall } from "./call.js";

/** A place where the policy uses a condition, and a permission whose check comes upon it there. */
export interface Route {
  readonly type: string;
  readonly permission: string;
  /** The role or link whose facts carry it. Without one, it stands in the permission. */
  readonly carrier?: { readonly relation: string; readonly holder: Holder };
}

export function routesTo(catalog: Catalog, { name }: ConditionDef): Route[] {
  return catalog.model.types.flatMap(({ name: type, relations }) => {
    const [first] = checkableNames(catalog, type);
    return relations.flatMap((relation): Route[] => {
      const permission = isCheckable(relation) ? relation.name : first;
      if (permission === undefined) return [];
      const stands = gatherLeaves(definitionOf(relation), {
        condition: (term) => [term.name],
        relation: () => [],
        assigned: () => [],
        through: () => [],
      }).includes(name);
      const holders =
        relation.kind === "permission" ? [] : relation.holders.filter(({ condition }) => condition === name);
      return [
        ...(stands ? [{ type, permission }] : []),
        ...holders.map((holder) => ({ type, permission, carrier: { relation: relation.name, holder } })),
      ];
    });
  });
}

/** A call along a route that needs no stored fact. Its names are made of the wished text, and it has no data yet. */
export function callAlong(
  catalog: Catalog,
  def: ConditionDef,
  { type, permission, carrier }: Route,
  wish: { readonly subjectType: string; readonly subject: string; readonly resource: string },
): ConditionCall {
  const nameOf = (word: string, wanted: string): string =>
    [word, `${wanted}:${word}`].find((name) => !nameProblem(catalog, name) && typeOf(name) === wanted) ?? `${wanted}:a`;
  const subjectType =
    carrier?.holder.type ?? (nameProblem(catalog, wish.subject) ? wish.subjectType : typeOf(wish.subject));
  const [subject, resource] = [nameOf(wish.subject, subjectType), nameOf(wish.resource, type)];
  const check = { subject, permission, resource };
  if (!carrier) return { kind: "condition", def, check, on: resource, values: {} };
  const { holder, relation } = carrier;
  const id = holder.everyone ? undefined : subject.slice(holder.type.length + 1);
  const fact = spellFact({
    subject: { type: holder.type, id, relation: holder.relation },
    relation,
    resource,
    condition: { name: def.name, values: {} },
  });
  return { kind: "condition", def, check: { ...check, facts: [fact] }, values: {} };
}
