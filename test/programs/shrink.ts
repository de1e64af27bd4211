import type { Json } from "../../src/model/model.js";
import { Random } from "../support/random.js";
import { simpler } from "./candidates.js";
import { type Bench, compare, type Difference, type Trial } from "./compare/batch.js";
import { functionOf } from "./compare/function.js";
import { type Input, inputsFor } from "./compare/inputs.js";
import { shuffled } from "./generate/pools.js";
import { type Program, sourceOf } from "./generate/program.js";
import { valueOf, variants } from "./generate/values.js";

export interface Failure {
  readonly program: Program;
  readonly difference: Difference;
}

const MOST_ROUNDS = 30;

const sizeOf = (program: Program): number => sourceOf(program).length;
const inputSize = (input?: Input): number => JSON.stringify(input ?? null).length;

/** The smallest program and input that can be found to have the same fault. Each round is one build of many candidates. */
export async function shrink(bench: Bench, found: Failure): Promise<Failure> {
  const random = new Random(1);
  const { fault, input } = found.difference;
  // A candidate that cannot be built costs a search of its batch, and here many are such.
  const width = input ? 60 : 4;
  const tried = new Set<string>();
  let best = found;
  for (let round = 0; round < MOST_ROUNDS * (input ? 1 : 2); round++) {
    const untried = new Map(simpler(best.program, random).map((program) => [sourceOf(program), program]));
    const smaller = [...untried].filter(([source]) => !tried.has(source) && source.length < sizeOf(best.program));
    if (smaller.length === 0) break;
    smaller.sort(([a], [b]) => a.length - b.length);
    // The smallest are the best and the least likely, so half of a batch comes from the others.
    const chosen = [...smaller.splice(0, width / 2), ...shuffled(random, smaller).slice(0, width / 2)];
    for (const [source] of chosen) tried.add(source);
    const trials = await Promise.all(
      chosen.map(([, program]) => trialFor(bench, program, best.difference.input, random)),
    );
    best = (await failuresIn(bench, trials.flat(), fault))[0] ?? best;
  }
  return input ? shrinkInput(bench, best) : best;
}

/** The input that failed, made to suit the candidate's fields, and some new ones. */
async function trialFor(
  { compiler }: Bench,
  program: Program,
  failed: Input | undefined,
  random: Random,
): Promise<Trial[]> {
  const ask = await functionOf(compiler, program).catch(() => undefined);
  if (!ask) return [];
  if (!failed) return [{ program, ask, inputs: [] }];
  const refitted = (): Input => {
    const fresh = program.fields
      .filter(({ name }) => /^v\d/.test(name))
      .map(({ name, type }) => [name, valueOf(random, type)]);
    return { ...failed, value: { ...Object.fromEntries(fresh), ...(failed.value as object) } };
  };
  const inputs = [failed, ...random.several(4, 4, refitted), ...inputsFor(random, program, ask)];
  return [{ program, ask, inputs: [...new Map(inputs.map((input) => [JSON.stringify(input), input])).values()] }];
}

async function failuresIn(bench: Bench, trials: readonly Trial[], fault: string): Promise<Failure[]> {
  return [...(await compare(bench, trials))]
    .flatMap(([{ program }, { differences }]) => differences.map((difference) => ({ program, difference })))
    .filter(({ difference }) => difference.fault === fault)
    .sort(
      (a, b) => sizeOf(a.program) - sizeOf(b.program) || inputSize(a.difference.input) - inputSize(b.difference.input),
    );
}

function plainer(part: Json): (Json | undefined)[] {
  if (typeof part === "string") return [undefined, "", "a"];
  return typeof part === "number" ? [undefined, 0, 1] : Array.isArray(part) ? [undefined, []] : [undefined];
}

async function shrinkInput(bench: Bench, found: Failure): Promise<Failure> {
  const { program, difference } = found;
  const ask = await functionOf(bench.compiler, program);
  const near = (input: Input): Input[] => [
    { value: input.value },
    ...variants(input.value, plainer).map((value) => ({ ...input, value })),
  ];
  const input = difference.input!;
  // Two steps at once, since a build costs far more than a question.
  const inputs = new Map(
    near(input)
      .flatMap((other) => [other, ...near(other)])
      .map((other) => [JSON.stringify(other), other]),
  );
  const smaller = [...inputs.values()].filter((other) => inputSize(other) < inputSize(input)).slice(0, 600);
  const [better] =
    smaller.length > 0 ? await failuresIn(bench, [{ program, ask, inputs: smaller }], difference.fault) : [];
  return better ? shrinkInput(bench, better) : found;
}
