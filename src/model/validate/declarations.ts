import { type Diagnostic, error } from "../diagnostic.js";
import { RELATION_NAME, TYPE_NAME } from "../layout.js";
import { type Model, type Named, packageName } from "../model.js";
import { quote } from "../suggest.js";

const POLICY_NAME = /^[A-Za-z][\w-]{0,99}$/;
const FUNCTION_NAME = /^[A-Za-z_][\w-]{0,199}$/;

/** Names that Rego or OPA keeps for itself, and the root that facts live under. */
const RESERVED_PACKAGES =
  "rolesmith system data input package import as default else not with some every in if contains and or true false null";

/** Badly formed and repeated names. */
export function declarationErrors(model: Model): Diagnostic[] {
  const errors = [
    ...malformed([model], POLICY_NAME, "policy", "Use letters, digits, - and _, and start with a letter."),
    ...malformed(model.types, TYPE_NAME, "type", "Use letters, digits and _ . / -, and start with a letter."),
    ...duplicates(model.types, "The type"),
    ...malformed(model.rules ?? [], FUNCTION_NAME, "rule", "Use letters, digits, - and _."),
    ...malformed(model.conditions ?? [], FUNCTION_NAME, "condition", "Use letters, digits, - and _."),
    ...duplicates(model.conditions ?? [], "The condition"),
  ];
  if (RESERVED_PACKAGES.split(" ").includes(packageName(model.name))) {
    const hint = `Try ${quote(`${model.name}-policy`)}.`;
    errors.push(error("bad-name", model.at, `${quote(model.name)} is reserved, so it cannot name a policy.`, hint));
  }
  for (const { name, relations } of model.types) {
    errors.push(
      ...malformed(relations, RELATION_NAME, "role, link or permission", "Use 1 to 200 characters, without [ ] or #."),
      ...duplicates(relations, `On ${name}, the name`),
    );
  }
  return errors;
}

function malformed(declared: readonly Named[], pattern: RegExp, what: string, hint: string): Diagnostic[] {
  return declared
    .filter(({ name }) => !pattern.test(name))
    .map(({ name, at }) => error("bad-name", at, `${quote(name)} cannot name a ${what}.`, hint));
}

function duplicates(declared: readonly Named[], lead: string): Diagnostic[] {
  const firsts = new Map<string, Named>();
  return declared.flatMap((item) => {
    const first = firsts.get(item.name);
    if (!first) firsts.set(item.name, item);
    const where = first?.at ? ` The first is at ${first.at.file}:${first.at.line}.` : "";
    const message = `${lead} ${quote(item.name)} is declared twice.`;
    return first ? error("duplicate", item.at, message, `Rename or remove one.${where}`) : [];
  });
}
