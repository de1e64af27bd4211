import { type Code, partsOf } from "../model/code.js";
import { isRecord } from "../model/json.js";
import type { Json, Model } from "../model/model.js";
import { FORMATTED, USUAL_TIME } from "./pools.js";

/** What some functions and their helpers mention. Answers turn at these values. */
export class Vocabulary {
  readonly texts = new Set<string>();
  readonly numbers = new Set<number>();
  /** The fields that the code reads or writes, whether or not its input's type has them. */
  readonly keys = new Set<string>();

  learnCode(model: Model, functions: readonly string[]): void {
    const bodyOf = (wanted: string): Code[] =>
      model.functions?.flatMap(({ name, body }) => (name === wanted ? [body] : [])) ?? [];
    const reached = new Set(functions.flatMap(bodyOf));
    for (const code of reached) {
      const parts = partsOf(code);
      for (const part of code.kind === "call" ? [...parts, ...bodyOf(code.name)] : parts) reached.add(part);
      if (code.kind === "literal") this.learn(code.value);
      if (code.kind === "constant") this.learn(model.constants!.find(({ name }) => name === code.name)!.value);
      if (code.kind === "field") this.keys.add(code.name);
      if (code.kind === "object") for (const key of code.keys) this.keys.add(key);
      if (code.kind !== "builtin") continue;
      const key = parts[1];
      if ((code.name === "get" || code.name === "has") && key?.kind === "literal") this.keys.add(String(key.value));
      if (code.name === "allows") this.#learnStatements(model);
      // Such code holds plain text and numbers against a time.
      if (code.name === "dateOf") for (const text of FORMATTED.instant) this.texts.add(text);
      if (code.name === "now") this.learn([Date.parse(USUAL_TIME), Date.parse(USUAL_TIME) / 1000]);
    }
  }

  learn(value: Json): void {
    if (typeof value === "number") for (const near of [value - 1, value, value + 1]) this.numbers.add(near);
    if (typeof value === "string")
      for (const near of [value, `${value}a`, value.replace(/[*?]/g, "a")]) this.texts.add(near);
    if (typeof value !== "object" || value === null) return;
    if (isRecord(value)) this.learn(Object.keys(value));
    for (const inner of Object.values(value)) this.learn(inner as Json);
  }

  #learnStatements({ statements }: Model): void {
    for (const role of statements!.roles)
      this.learn([role.name, role.statements.map(({ actions, resources }) => [actions, resources])]);
  }
}

export function textsIn(value: Json): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? (Object.values(value) as Json[]).flatMap(textsIn) : [];
}
