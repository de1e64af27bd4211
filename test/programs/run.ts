import type { Compiler } from "./compare/compiler.js";
import { PRODUCTION_NAMES } from "./productions/index.js";
import { format } from "prettier";
import { Random } from "../support/random.js";
import { NO_ANSWER } from "./compare/answers.js";
import { type Bench, compare, type Difference, type Trial } from "./compare/batch.js";
import { functionOf } from "./compare/function.js";
import { inputsFor, textOf } from "./compare/inputs.js";
import { lies, makerOf, originsIn, type Program, randomProgram, sourceOf } from "./generate/program.js";
import type { Failure } from "./shrink.js";

/** What became of one program, as plain data that a process can send to another. */
export interface Report {
  readonly number: number;
  readonly refusal?: string;
  readonly difference?: Difference;
  readonly productions: readonly string[];
  readonly lies: boolean;
  /** Whether it is a condition that a function makes. */
  readonly isMade: boolean;
  readonly inputs: number;
  /** Whether its inputs got more than one answer. */
  readonly varies: boolean;
  /** The inputs to which the function has an answer. */
  readonly answerable: number;
  /** For each of those to which no engine has one, the reason. */
  readonly unanswered: readonly string[];
}

function randomFor(seed: number, number: number): Random {
  return new Random(new Random(new Random(seed).below(2 ** 32) ^ number).below(2 ** 32));
}

/** A seed and a number give one program and its inputs, whichever batch or process it is in. */
export async function trialAt(compiler: Compiler, seed: number, number: number): Promise<Trial> {
  const random = randomFor(seed, number);
  for (;;) {
    const program = randomProgram(random, PRODUCTION_NAMES[number % PRODUCTION_NAMES.length]!);
    // If it does not even parse, the compiler will say why.
    const ask = await functionOf(compiler, program).catch(() => () => NO_ANSWER);
    const inputs = inputsFor(random, program, ask);
    // A program that always gives one answer tests little. Some are kept, since a compiler may fold them.
    const varies = inputs.length > 1 && ask(inputs[0]!) !== ask(inputs[1]!);
    if (varies || random.chance(0.3)) return { program, ask, inputs };
  }
}

export async function runPrograms(bench: Bench, seed: number, numbers: readonly number[]): Promise<Report[]> {
  const trials = await Promise.all(numbers.map((number) => trialAt(bench.compiler, seed, number)));
  const results = await compare(bench, trials);
  return trials.map((trial, position) => {
    const { refusal, observations, differences } = results.get(trial)!;
    const answerable = observations.filter(({ isWellTyped, expected }) => isWellTyped && expected !== NO_ANSWER);
    return {
      number: numbers[position]!,
      refusal,
      difference: differences[0],
      productions: [...new Set(originsIn(trial.program).map(({ production }) => production))],
      lies: lies(trial.program),
      isMade: makerOf(trial.program) !== undefined,
      inputs: observations.length,
      varies: new Set(answerable.map(({ expected }) => expected)).size > 1,
      answerable: answerable.length,
      unanswered: answerable.flatMap(({ reason }) => (reason ? `${reason.name}: ${reason.message}` : [])),
    };
  });
}

export async function pretty(program: Program): Promise<string> {
  const source = sourceOf(program);
  return format(source, { parser: "typescript", printWidth: 116 }).catch(() => `${source}\n`);
}

export async function describe(seed: number, number: number, { program, difference }: Failure): Promise<string> {
  const { fault, input, details } = difference;
  const lines = Object.entries({
    ...(input && { input: textOf(input) }),
    ...(input?.now && { now: input.now }),
    ...details,
  });
  return [
    `--seed ${seed} --only ${number}: ${fault}${lies(program) ? " (its types may lie)" : ""}`,
    (await pretty(program)).trimEnd().replace(/^/gm, "    "),
    ...lines.map(([name, text]) => `  ${`${name}:`.padEnd(11)}${text}`),
  ].join("\n");
}
