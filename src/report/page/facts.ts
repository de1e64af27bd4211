import { withCompiledCel } from "../../cel/index.js";
import type { CustomRoles } from "../../model/custom-roles.js";
import { isRecord, unknownKey } from "../../model/json.js";
import { refuse } from "../../runtime/errors.js";
import type { Authorizer, Fact } from "../../runtime/index.js";
import { readJson, type Typed } from "./json.js";
import { withLines } from "./problems.js";

/** Replaces the authorizer's facts with those typed: lines, a JSON list, or `{ facts, roles }`. */
export function storeFacts(authorizer: Authorizer, text: string): void {
  const { value, lineOf } = /^\s*[[{]/.test(text) ? readJson("Facts", text) : readLines(text);
  const whole = isRecord(value) ? value : { facts: value };
  withLines(
    "Facts",
    (path) => lineOf(isRecord(value) ? path : path.slice(1)),
    () => {
      const { value: facts, problems } = withCompiledCel(whole.facts ?? [], ["facts"]);
      refuse([unknownKey(whole, ["facts", "roles"]) ?? [], problems].flat());
      authorizer.replace(facts as Fact[], { roles: whole.roles as CustomRoles | undefined });
    },
  );
}

function readLines(text: string): Typed {
  const lines = text
    .split("\n")
    .map((line, index) => ({ words: line.trim().split(/\s+/), number: index + 1 }))
    .filter(({ words: [first] }) => first && !first.startsWith("#"));
  const bad = lines.find(({ words }) => words.length !== 3);
  if (bad)
    throw new Error(
      `Facts, line ${bad.number}: Expected three words, subject relation resource, but got ${bad.words.length}.`,
    );
  return {
    value: lines.map(({ words: [subject, relation, resource] }) => ({ subject, relation, resource })),
    lineOf: ([index]) => lines[index as number]?.number ?? 1,
  };
}
