import type { Json } from "../../../src/model/model.js";
import type { Random } from "../../support/random.js";
import { NOWS } from "../generate/moments.js";
import { inputType, type Program, readsClock } from "../generate/program.js";
import { spoilt, valueOf } from "../generate/values.js";
import type { Answer } from "./answers.js";

export interface Input {
  readonly value: Json;
  /** The time that the call gives. */
  readonly now?: string;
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
export function inputsFor(random: Random, program: Program, ask: (input: Input) => Answer): Input[] {
  const type = inputType(program);
  const isTimed = readsClock(program);
  const tried = new Map(
    random
      .several(TRIED, TRIED, (): Input => ({
        value: valueOf(random, type, program.undeclared),
        ...(isTimed && { now: random.pick(NOWS) }),
      }))
      .map((input) => [JSON.stringify(input), input]),
  );
  const counts = new Map<Answer, number>();
  const ranked = [...tried.values()].map((input) => {
    const answer = ask(input);
    counts.set(answer, (counts.get(answer) ?? 0) + 1);
    return { input, repeats: counts.get(answer)! };
  });
  const good = ranked
    .sort((a, b) => a.repeats - b.repeats)
    .slice(0, WELL_TYPED)
    .map(({ input }) => input);
  const bad = good.slice(0, ILL_TYPED).flatMap((input) => {
    const value = spoilt(random, input.value, type);
    return value === undefined ? [] : { ...input, value };
  });
  return [...good, ...bad].map((input) =>
    random.chance(0.25) ? { ...input, spelling: random.below(SPELLINGS.length) } : input,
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
