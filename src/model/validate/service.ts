import { matches } from "../helpers/wildcards.js";
import type { Catalog } from "../catalog.js";
import { type Diagnostic, error } from "../diagnostic.js";
import { isCheckable, type TypeDef } from "../model.js";
import { quote, suggest } from "../suggest.js";

/** Faults in what types declare for the IAM service: guards, collections and the names of custom roles. */
export function serviceErrors({ model }: Catalog): Diagnostic[] {
  return model.types.flatMap((type) => [...iamErrors(type, model.types), ...customRoleErrors(type)]);
}

function iamErrors({ name, iam, relations }: TypeDef, types: readonly TypeDef[]): Diagnostic[] {
  if (!iam) return [];
  const names = relations.filter(isCheckable).map((relation) => relation.name);
  const errors = [iam.get, iam.set].flatMap((guard) =>
    guard === undefined || names.includes(guard)
      ? []
      : error("unknown-name", iam.at, `${name} has no role or permission ${quote(guard)}.`, suggest(guard, names)),
  );
  if (!/^[A-Za-z][\w-]*$/.test(iam.collection)) {
    errors.push(
      error("bad-name", iam.at, `${quote(iam.collection)} cannot name a collection.`, "Use letters, digits, - and _."),
    );
  } else if (types.find((other) => other.iam?.collection === iam.collection)!.name !== name) {
    errors.push(
      error("duplicate", iam.at, `The collection ${quote(iam.collection)} is declared twice.`, "Rename one."),
    );
  }
  return errors;
}

function customRoleErrors({ customRoles = [], relations }: TypeDef): Diagnostic[] {
  return relations
    .filter(({ name }) => customRoles.some((pattern) => matches(pattern, name)))
    .map(({ name, at }) =>
      error(
        "bad-name",
        at,
        `${quote(name)} could be taken for a custom role.`,
        "Rename it, or narrow the patterns of customRoles.",
      ),
    );
}
