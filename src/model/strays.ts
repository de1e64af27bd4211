/**
 * A stray is a stored fact that the running Model does not permit, as after a rollback. It grants nothing. It may be a
 * ban, or lead to one, so it is kept, and counts on the removed side of every `except`.
 */

import type { Catalog } from "./catalog.js";
import { forbiddenBy, type ParsedFact, parseFact, parseFactFor } from "./facts.js";
import { isRecord, jsonProblem } from "./json.js";
import { RELATION_NAME, TYPE_NAME, UNKNOWN } from "./layout.js";
import { typeOf } from "./names.js";
import { isProblem, type Problem } from "./problem.js";

/** Reads a stored fact. A stray is reported, and is left out only if no Model could have its relation or resource. */
export function storedFact(
  catalog: Catalog,
  given: unknown,
  report: (problem: Problem) => void,
): ParsedFact | undefined {
  const fact = parseFactFor(catalog, given);
  const problem = isProblem(fact) ? fact : forbiddenBy(catalog, fact);
  if (!problem) return fact as ParsedFact;
  report(problem);
  const kept = isProblem(fact) || !isSpeakable(fact) ? salvage(given) : fact;
  return kept && { ...kept, stray: true };
}

/** Other names could forge a label or a userset in the index. */
function isSpeakable({ subject, relation, resource }: ParsedFact): boolean {
  return (
    [subject.type, typeOf(resource)].every((type) => TYPE_NAME.test(type)) &&
    [relation, subject.relation ?? relation].every((name) => RELATION_NAME.test(name))
  );
}

/** What cannot be read may mean anything: it becomes a condition that is never known, or a userset of anyone. */
function salvage(given: unknown): ParsedFact | undefined {
  if (!isRecord(given)) return undefined;
  const { subject, relation, resource } = given;
  const read = (holder: unknown): ParsedFact | undefined => {
    const fact = parseFact({ subject: holder, relation, resource, condition: { name: UNKNOWN } });
    return !isProblem(fact) && isSpeakable(fact) ? fact : undefined;
  };
  const id = [...(jsonProblem(subject) ? UNKNOWN : JSON.stringify(subject))].slice(0, 1000).join("");
  return read(subject) ?? read({ type: "_", id, relation: UNKNOWN });
}
