import type { Json } from "../../../src/model/model.js";
import type { Random } from "../../support/random.js";
import { inputType, type Program } from "../generate/program.js";
import { spoilt, valueOf } from "../generate/values.js";
import type { Answer } from "./answers.js";

export interface Input {
  readonly value: Json;
  /** Has the sidecar sent its numbers in other spellings, starting with this one. */
  readonly spelling?: number;
}

const [TRIED, WELL_TYPED, ILL_TYPED] = [30, 8, 2];

const SPELLINGS: readonly ((digits: string) => string)[] = [
  (digits) => `${digits}e0`,
  (digits) => `${digits}.0`,
  (digits) => digits,
  (digits) => (digits === "0" ? "-0" : `${digits}0e-1`),
];

/** Of many random inputs, a few that get as many different answers as can be had, and then some ill-typed ones. */
export function inputsFor(random: Random, program: Program, ask: (input: Json) => Answer): Input[] {
  const type = inputType(program);
  const tried = new Map(
    random
      .several(TRIED, TRIED, () => valueOf(random, type, program.undeclared))
      .map((value) => [JSON.stringify(value), value]),
  );
  const counts = new Map<Answer, number>();
  const ranked = [...tried.values()].map((value) => {
    const answer = ask(value);
    counts.set(answer, (counts.get(answer) ?? 0) + 1);
    return { value, repeats: counts.get(answer)! };
  });
  const good = ranked
    .sort((a, b) => a.repeats - b.repeats)
    .slice(0, WELL_TYPED)
    .map(({ value }) => value);
  const bad = good.slice(0, ILL_TYPED).flatMap((value) => spoilt(random, value, type) ?? []);
  return [...good, ...bad].map((value) =>
    random.chance(0.25) ? { value, spelling: random.below(SPELLINGS.length) } : { value },
  );
}

/** The input as JSON text, the same to any reader of JSON whatever its spelling. */
export function textOf({ value, spelling }: Input): string {
  if (spelling === undefined) return JSON.stringify(value);
  let next = spelling;
  return JSON.stringify(value).replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*/g, (token) =>
    /^-?\d+$/.test(token) ? SPELLINGS[next++ % SPELLINGS.length]!(token) : token,
  );
}
