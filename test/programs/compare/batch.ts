import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { writeAll } from "../../../src/build/archive.js";
import type { Diagnostic } from "../../../src/model/diagnostic.js";
import type { Model } from "../../../src/model/model.js";
import { inputType, lies, type Program, mayFailAlone } from "../generate/program.js";
import { isJson } from "../generate/types.js";
import { conforms } from "../generate/values.js";
import { type Answer, failure, NO_ANSWER } from "./answers.js";
import type { Compiler } from "./compiler.js";
import { type Engines, startEngines } from "./engines.js";
import type { Input } from "./inputs.js";
import { faultIn, type Observation } from "./judge.js";
import { policyFiles } from "./policy.js";

export interface Trial {
  readonly program: Program;
  readonly ask: (input: Input) => Answer;
  readonly inputs: readonly Input[];
}

export interface Difference {
  readonly fault: string;
  /** None if the program did not get as far as running. */
  readonly input?: Input;
  readonly details: Readonly<Record<string, string>>;
}

export interface Result {
  /** Why TypeScript or the front end would not have the program. */
  readonly refusal?: string;
  readonly observations: readonly Observation[];
  readonly differences: readonly Difference[];
}

export interface Bench {
  readonly compiler: Compiler;
  /** Lets a test put a wrong engine among the real ones. */
  readonly tamper?: (engines: Engines, trials: ReadonlyMap<string, Trial>) => Engines;
  readonly onModel?: (model: Model) => void;
}

/**
 * Runs the trials as one policy. Where that cannot be built or loaded, each half is tried, down to the one at fault.
 * That search goes in order, and ends early once a result `isEnough`.
 */
export async function compare(
  bench: Bench,
  trials: readonly Trial[],
  isEnough?: (result: Result) => boolean,
): Promise<Map<Trial, Result>> {
  const results = new Map<Trial, Result>();
  async function search(group: readonly Trial[]): Promise<void> {
    if (group.length === 0 || (isEnough && [...results.values()].some(isEnough))) return;
    try {
      await together(bench, group, results);
    } catch (cause) {
      const suspects = group.filter((trial) => !results.has(trial));
      if (suspects.length === 1)
        return void results.set(suspects[0]!, { observations: [], differences: [unbuilt(cause)] });
      // A fault that names a program's file saves the search.
      const named = isEnough ? undefined : group[Number(/\bp(\d+)\.ts\b/.exec(String(cause))?.[1])];
      const first = named && suspects.includes(named) ? [named] : suspects.slice(0, suspects.length >> 1);
      await search(first);
      await search(suspects.filter((trial) => !first.includes(trial)));
    }
  }
  await search(trials);
  return results;
}

function unbuilt(cause: unknown): Difference {
  const text = String(cause);
  const gist = text
    .split("\n")[0]!
    .replace(/^.*was built: | It comes from.*/g, "")
    .replace(/\d+/g, "N")
    .slice(0, 60);
  const error = (cause instanceof TypeError || cause instanceof RangeError ? cause.stack! : text).slice(0, 1500);
  return { fault: `a failed build: ${/rego_\w+_error/.exec(text)?.[0] ?? gist}`, details: { error } };
}

async function together(bench: Bench, trials: readonly Trial[], results: Map<Trial, Result>): Promise<void> {
  const named = new Map(trials.map((trial, position) => [`p${position}`, trial]));
  const folder = await mkdtemp(join(tmpdir(), "rolesmith-programs-"));
  try {
    const model = await load(bench.compiler, folder, named, (trial, refusal) =>
      results.set(trial, { refusal, observations: [], differences: [] }),
    );
    if (!model) return;
    bench.onModel?.(model);
    const { engines, stop } = await startEngines(bench.compiler, model, folder);
    try {
      const asked = bench.tamper?.(engines, named) ?? engines;
      for (const [name, trial] of named) results.set(trial, await observe(bench.compiler, model, asked, name, trial));
    } finally {
      await stop();
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Takes the programs that are refused out of `named`, and loads the rest. */
async function load(
  compiler: Compiler,
  folder: string,
  named: Map<string, Trial>,
  refuse: (trial: Trial, reason: string) => void,
): Promise<Model | undefined> {
  while (named.size > 0) {
    await writeAll(folder, policyFiles(new Map([...named].map(([name, { program }]) => [name, program]))));
    try {
      return compiler.loadPolicy(folder).model;
    } catch (thrown) {
      const before = named.size;
      for (const { at, code, message, severity } of (thrown as { diagnostics?: Diagnostic[] }).diagnostics ?? []) {
        const name = basename(at?.file ?? "", ".ts");
        if (severity !== "error" || !named.has(name)) continue;
        refuse(named.get(name)!, `${code}: ${message}`);
        named.delete(name);
      }
      if (named.size === before) throw thrown;
    }
  }
  return undefined;
}

async function observe(
  compiler: Compiler,
  model: Model,
  engines: Engines,
  name: string,
  trial: Trial,
): Promise<Result> {
  const { program, ask, inputs } = trial;
  const { role, part } = program;
  const callable = (role === "rule" ? model.rules : model.conditions)!.find((each) => each.name === name)!;
  // Only the parts of a request that a condition reads are held to their types.
  const isRead = role === "rule" || (callable.input.kind === "object" && callable.input.fields.length > 0);
  const mayLie = lies(program);
  const failsAlone = mayFailAlone(program);
  const type = inputType(program);
  const asked = inputs
    .map((input) => ({ input, isWellTyped: conforms(input.value, type) }))
    .filter(({ isWellTyped }) => isWellTyped || isRead);
  const answersTo = async (input: Input): Promise<Record<string, Answer>> => {
    const answers: Record<string, Answer> = {};
    for (const [engine, answer] of Object.entries(engines)) {
      answers[engine] = await (async () => answer({ name, role, type, input }))().catch(failure);
    }
    return answers;
  };
  const answered = await Promise.all(asked.map(async (each) => ({ ...each, answers: await answersTo(each.input) })));
  const observations: Observation[] = [];
  const differences: Difference[] = [];
  for (const { input, isWellTyped, answers } of answered) {
    const mayPass = !isWellTyped && conforms(input.value, type, isJson);
    const expected = isWellTyped || mayPass ? ask(input) : NO_ANSWER;
    const given = role === "rule" ? input.value : { [part]: input.value };
    const reason = answers.reference === NO_ANSWER ? reasonFor(compiler, model, callable, given, input.now) : undefined;
    const observation = { isWellTyped, mayPass, mayLie, mayFailAlone: failsAlone, expected, answers, reason };
    observations.push(observation);
    const fault = faultIn(observation);
    const details = {
      function: isWellTyped || mayPass ? expected : "not asked",
      ...answers,
      ...(reason && { reason: `${reason.name}: ${reason.message}` }),
    };
    if (fault) differences.push({ fault, input, details });
  }
  return { observations, differences };
}

function reasonFor(
  compiler: Compiler,
  model: Model,
  ...question: Parameters<InstanceType<Compiler["Interpreter"]>["outcome"]>
) {
  const interpreter = new compiler.Interpreter(model, new Map());
  // The first release's reference gives no reasons.
  if (!interpreter.outcome) return { name: "Unanswerable", message: "No reason can be asked for." };
  const outcome = interpreter.outcome(...question);
  return "unanswerable" in outcome ? outcome.unanswerable : undefined;
}
