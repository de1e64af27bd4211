import type { Json } from "../../src/model/model.js";
import { Random } from "../support/random.js";
import { simpler } from "./candidates.js";
import { type Bench, compare, type Difference, type Result, type Trial } from "./compare/batch.js";
import { functionOf } from "./compare/function.js";
import { type Input, inputsFor } from "./compare/inputs.js";
import { shuffled } from "./generate/pools.js";
import { inputType, type Program, sourceOf } from "./generate/program.js";
import { valueOf, variants } from "./generate/values.js";

export interface Failure {
  readonly program: Program;
  readonly difference: Difference;
}

const [MOST_ROUNDS, CANDIDATES_A_ROUND, MOST_INPUTS] = [20, 50, 500];

const sizeOf = (program: Program): number => sourceOf(program).length;
const inputSize = (input?: Input): number => JSON.stringify(input ?? null).length;
const distinctInputs = (inputs: readonly Input[]): Input[] => [
  ...new Map(inputs.map((input) => [JSON.stringify(input), input])).values(),
];

/** The smallest program and input that can be found to have the same fault. Each round is one build of many candidates. */
export async function shrink(bench: Bench, found: Failure): Promise<Failure> {
  const random = new Random(1);
  const tried = new Set<string>();
  let best = found;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const size = sizeOf(best.program);
    const untried = [...new Map(simpler(best.program, random).map((program) => [sourceOf(program), program]))]
      .filter(([source]) => !tried.has(source) && source.length < size)
      .sort(([a], [b]) => a.length - b.length);
    if (untried.length === 0) break;
    // The smallest are the best and the least likely, so half of a round comes from the others.
    const others = shuffled(random, untried.slice(CANDIDATES_A_ROUND / 2)).slice(0, CANDIDATES_A_ROUND / 2);
    const chosen = untried.filter((each, position) => position < CANDIDATES_A_ROUND / 2 || others.includes(each));
    for (const [source] of chosen) tried.add(source);
    const trials = await Promise.all(
      chosen.map(([, program]) => trialFor(bench, program, best.difference.input, random)),
    );
    best = (await smallestFailure(bench, trials.flat(), found.difference.fault)) ?? best;
  }
  return best.difference.input ? shrinkInput(bench, best) : best;
}

/** The input that failed, with values for any new fields, and some new inputs. */
async function trialFor(
  { compiler }: Bench,
  program: Program,
  failed: Input | undefined,
  random: Random,
): Promise<Trial[]> {
  const ask = await functionOf(compiler, program).catch(() => undefined);
  if (!ask) return [];
  if (!failed) return [{ program, ask, inputs: [] }];
  const refitted = (): Input => ({
    ...failed,
    value: { ...(valueOf(random, inputType(program)) as object), ...(failed.value as object) },
  });
  const fresh = inputsFor(random, program, ask).map(({ value }) => ({ ...failed, value }));
  return [{ program, ask, inputs: distinctInputs([failed, ...random.several(3, 3, refitted), ...fresh]) }];
}

/** The trials come smallest first. */
async function smallestFailure(bench: Bench, trials: readonly Trial[], fault: string): Promise<Failure | undefined> {
  const alike = ({ differences }: Result) => differences.filter((difference) => difference.fault === fault);
  const results = await compare(bench, trials, (result) => alike(result).length > 0);
  return trials.flatMap((trial) =>
    (results.has(trial) ? alike(results.get(trial)!) : [])
      .sort((a, b) => inputSize(a.input) - inputSize(b.input))
      .map((difference) => ({ program: trial.program, difference })),
  )[0];
}

function plainer(part: Json): (Json | undefined)[] {
  if (typeof part === "string") return [undefined, "", "a"];
  return typeof part === "number" ? [undefined, 0, 1] : Array.isArray(part) ? [undefined, []] : [undefined];
}

async function shrinkInput(bench: Bench, found: Failure): Promise<Failure> {
  const { program, difference } = found;
  const input = difference.input!;
  const near = (from: Input): Input[] => [
    { ...from, spelling: undefined },
    ...variants(from.value, plainer).map((value) => ({ ...from, value })),
  ];
  const declared = Object.entries(input.value as object).filter(([key]) =>
    program.fields.some(({ name }) => name === key),
  );
  const first = [{ ...input, value: Object.fromEntries(declared) }, ...near(input)];
  // Two steps at once, since a build costs far more than a question.
  const inputs = distinctInputs([...first, ...first.flatMap(near)])
    .filter((other) => inputSize(other) < inputSize(input))
    .slice(0, MOST_INPUTS);
  const trial = { program, ask: await functionOf(bench.compiler, program), inputs };
  const better = inputs.length > 0 ? await smallestFailure(bench, [trial], difference.fault) : undefined;
  return better ? shrinkInput(bench, better) : found;
}
