import { canonicalJson } from "../../../src/model/json.js";

/** JSON text with sorted keys, so that equal answers are equal text, or else why there is none. */
export type Answer = string;

export const NO_ANSWER: Answer = "no answer";
export const answerOf = (value: unknown): Answer => (value === undefined ? NO_ANSWER : canonicalJson(value));
export const failure = (thrown: unknown): Answer => `error: ${String(thrown).slice(0, 400)}`;
export const isFailure = (answer: Answer): boolean => answer.startsWith("error: ");

/** What a condition's two permissions say of it. */
export function verdictOf(underAllOf: unknown, underExcept: unknown): Answer {
  if (underAllOf === false && underExcept === false) return NO_ANSWER;
  if (typeof underAllOf === "boolean" && underExcept === !underAllOf) return answerOf(underAllOf);
  return failure(`allOf gives ${underAllOf} and except gives ${underExcept}`);
}
