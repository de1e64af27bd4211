import { isCheckable, type Model } from "./model.js";

/** All that can be asked of a Model: each type with its permissions and roles, and then its rules, with no type. */
export function questionsOf({ types, rules = [] }: Model): [type: string, name: string][] {
  return [
    ...types.flatMap(({ name: type, relations }) =>
      relations.filter(isCheckable).map(({ name }): [string, string] => [type, name]),
    ),
    ...rules.map(({ name }): [string, string] => ["", name]),
  ];
}

/** Tells builds apart by what can be asked of them. It is FNV-1a, against a mix-up and not a forgery. */
export function fingerprintOf(model: Model): number {
  const text = JSON.stringify(questionsOf(model));
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash >>> 0;
}
