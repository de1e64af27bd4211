import type { Catalog } from "./catalog.js";
import { kindOf, textProblem } from "./json.js";
import { LIMITS } from "./limits.js";
import type { Problem } from "./problem.js";
import { quote, suggest } from "./suggest.js";

/** One literal thing. Its name is `type:id`, split at the first colon. */
export interface Entity {
  readonly type: string;
  readonly id: string;
}

export function typeOf(name: string): string {
  return name.slice(0, name.indexOf(":"));
}

export function splitName(name: unknown): Entity | Problem {
  if (typeof name !== "string" || !name.includes(":")) {
    return { path: [], message: `Expected a name such as "type:id", but got ${kindOf(name)}.` };
  }
  const type = typeOf(name);
  return { type, id: name.slice(type.length + 1) };
}

export function idProblem(id: string): Problem | undefined {
  if (id === "") return { path: [], message: "The id is empty." };
  // A code point takes one or two UTF-16 units, so only lengths in between need counting.
  if (id.length > LIMITS.idLength && (id.length > 2 * LIMITS.idLength || [...id].length > LIMITS.idLength)) {
    return { path: [], message: `The id is longer than the limit of ${LIMITS.idLength} characters.` };
  }
  return textProblem(id);
}

export function typeProblem(catalog: Catalog, type: string): Problem | undefined {
  if (catalog.types.has(type)) return undefined;
  return { path: [], message: `Unknown type ${quote(type)}.`, hint: suggest(type, catalog.types.keys()) };
}

export function nameProblem(catalog: Catalog, name: unknown): Problem | undefined {
  const entity = splitName(name);
  return "path" in entity ? entity : (typeProblem(catalog, entity.type) ?? idProblem(entity.id));
}
