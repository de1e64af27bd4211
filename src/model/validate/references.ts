import type { Catalog } from "../catalog.js";
import { schemaProblem } from "../conform.js";
import { type Diagnostic, error } from "../diagnostic.js";
import { type Holder, holderText, isCheckable, isStandIn, type Located, type Relation } from "../model.js";
import { quote, suggest } from "../suggest.js";
import { type Fold, foldTerm } from "../terms.js";

const WANTED = {
  "role or permission": (relation: Relation) => isCheckable(relation) || isStandIn(relation),
  role: (relation: Relation) => relation.kind === "role",
  link: (relation: Relation) => relation.kind === "link",
  "role or link": (relation: Relation) => relation.kind !== "permission",
};

/** Names that point at nothing, or at the wrong kind of thing. */
export function referenceErrors(catalog: Catalog): Diagnostic[] {
  const errors: Diagnostic[] = [];

  function expectRelation(
    types: readonly string[],
    name: string,
    wanted: keyof typeof WANTED,
    { at }: Located,
  ): boolean {
    const matches = types.map((type) => catalog.relation(type, name)).filter((match) => match !== undefined);
    if (matches.length > 0 && matches.every(WANTED[wanted])) return true;
    const misused = matches.find((match) => !WANTED[wanted](match));
    const message = misused
      ? `${quote(name)} is a ${misused.kind}, where a ${wanted} is needed.`
      : `${types.join(" or ")} has no ${wanted} ${quote(name)}.`;
    errors.push(error("unknown-name", at, message, catalog.suggest(name, types, WANTED[wanted])));
    return false;
  }

  function checkHolder(owner: Relation, holder: Holder): void {
    if (
      holder.condition !== undefined &&
      catalog.condition(holder.condition)?.input.fields.some(({ name }) => name === "on")
    ) {
      errors.push(
        error(
          "bad-condition",
          holder.at,
          `${quote(holder.condition)} reads "on", so it can only stand in a permission.`,
          "Read the fact's values instead.",
        ),
      );
    }
    if (!catalog.types.has(holder.type)) {
      const hint = `${suggest(holder.type, catalog.types.keys())} A type must be listed in policy().`;
      errors.push(error("unknown-name", holder.at, `Unknown type ${quote(holder.type)}.`, hint));
    } else if (owner.kind === "link" && (holder.everyone || holder.relation !== undefined)) {
      const message = `A link points at one resource, so it cannot take ${quote(holderText(holder))}.`;
      errors.push(error("bad-link", holder.at, message, `Write ${quote(holder.type)}, or declare a role.`));
    } else if (holder.relation !== undefined) {
      expectRelation([holder.type], holder.relation, "role or permission", holder);
    }
  }

  const termChecks = (type: string): Fold<unknown> => ({
    relation: (term) => expectRelation([type], term.name, "role or permission", term),
    assigned: (term) => expectRelation([type], term.name, "role or link", term),
    condition({ name, at }) {
      if (!needsValues(catalog, name)) return;
      const message = `${quote(name)} reads values, which only a fact can give it.`;
      errors.push(error("bad-condition", at, message, "Put it on a holder with provided(), or read the context."));
    },
    through(term) {
      const link = catalog.relation(type, term.link);
      if (!expectRelation([type], term.link, "link", term) || link?.kind !== "link") return;
      const targets = link.holders.map((holder) => holder.type).filter((target) => catalog.types.has(target));
      if (targets.length > 0) expectRelation([...new Set(targets)], term.name, "role or permission", term);
    },
    allOf(terms, { at }) {
      if (terms.length === 0)
        errors.push(error("empty", at, "An allOf with no terms would allow everyone.", "Give it a term."));
    },
    anyOf: () => undefined,
    except: () => undefined,
  });

  for (const { name: type, relations } of catalog.model.types) {
    const checks = termChecks(type);
    let checked: readonly Holder[] | undefined;
    for (const relation of relations) {
      // A type's stand-ins have one list of holders between them.
      if (relation.kind !== "permission" && !(isStandIn(relation) && relation.holders === checked)) {
        checked = relation.holders;
        for (const holder of checked) checkHolder(relation, holder);
      }
      if (relation.kind === "role")
        for (const role of relation.includes) expectRelation([type], role.name, "role", role);
      if (relation.kind !== "link" && relation.expr) foldTerm(relation.expr, checks);
    }
  }
  return errors;
}

function needsValues(catalog: Catalog, name: string): boolean {
  const condition = catalog.condition(name);
  return condition !== undefined && schemaProblem({}, condition.values, catalog.model.schemas) !== undefined;
}
