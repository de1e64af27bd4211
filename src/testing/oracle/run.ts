import { resolve } from "node:path";
import type { AuthoredFunctions } from "../../loader/authored.js";
import { append, Catalog } from "../../model/catalog.js";
import { readCustomRoles } from "../../model/custom-roles.js";
import type { Json, Model, Span } from "../../model/model.js";
import type { CaseFile } from "../case.js";
import { outcomeOf, type PerEngine } from "../engine.js";
import { type Call, type CallingEngine, inputOf, type Reply, timeOf } from "./call.js";
import { caseCalls } from "./case-calls.js";
import { Comparer, type Comparison, differs } from "./compare.js";
import { type Expectation, Oracle } from "./expectation.js";
import { type Declared, sampledCalls } from "./sampled-calls.js";
import type { Sampling } from "./sampling.js";

export interface OraclePlan extends Sampling {
  readonly folder: string;
  readonly functions: AuthoredFunctions;
}

export interface Difference {
  /** The smallest that was found. */
  readonly input: Json;
  /** The time, for a function that reads the clock. */
  readonly now?: string;
  readonly expected: Expectation;
  readonly actual: PerEngine<Reply>;
  /** The case file whose facts and roles were stored. A sample has none. */
  readonly file?: string;
}

export interface FunctionResult {
  readonly kind: Call["kind"];
  readonly name: string;
  readonly at?: Span;
  /** How many distinct inputs came from cases, and how many were made up. */
  cases: number;
  samples: number;
  /** The inputs for which JavaScript has an answer, and every engine rightly has none. */
  unanswered: number;
  difference?: Difference;
}

export interface OracleResult extends Sampling {
  readonly passed: boolean;
  readonly functions: readonly FunctionResult[];
}

export function declaredIn({ rules = [], conditions = [] }: Model): Declared[] {
  return [
    ...rules.map((def) => ({ kind: "rule", def }) as const),
    ...conditions.map((def) => ({ kind: "condition", def }) as const),
  ];
}

/** Compares every engine with the author's own functions, on the calls that the cases make and on made-up ones. */
export async function runOracle(
  model: Model,
  { folder, functions, samples, seed }: OraclePlan,
  files: readonly CaseFile[],
  engines: readonly CallingEngine[],
): Promise<OracleResult> {
  const catalog = new Catalog(model);
  const results = new Map(
    declaredIn(model).map(({ kind, def }): [Call["def"], FunctionResult] => {
      const at = def.at && { ...def.at, file: resolve(folder, def.at.file) };
      return [def, { kind, name: def.name, at, cases: 0, samples: 0, unanswered: 0 }];
    }),
  );

  async function record(comparer: Comparer, calls: readonly Call[], file?: string): Promise<void> {
    const differences = new Map<FunctionResult, Comparison[]>();
    for (const comparison of await comparer.compare(calls)) {
      const result = results.get(comparison.call.def)!;
      result[file === undefined ? "samples" : "cases"]++;
      if (differs(comparison)) append(differences, result, comparison);
      else if ("unanswerable" in comparison.expected) result.unanswered++;
    }
    for (const [result, found] of differences) {
      if (result.difference) continue;
      const { call, expected, actual } = await comparer.smallest(found);
      result.difference = { input: inputOf(call), now: call.def.clock && timeOf(call), expected, actual, file };
    }
  }

  const fromCases = new Map<Call["def"], Call[]>();
  for (const file of files) {
    const calls = caseCalls(catalog, file);
    if (calls.length === 0) continue;
    for (const call of calls) append(fromCases, call.def, call);
    const oracle = new Oracle(model, functions, readCustomRoles(model, file.roles).roles);
    await record(new Comparer(catalog, oracle, await loaded(engines, file)), calls, file.path);
  }

  const oracle = new Oracle(model, functions);
  const comparer = new Comparer(catalog, oracle, await loaded(engines, { facts: [] }));
  for (const declared of declaredIn(model)) {
    const cases = fromCases.get(declared.def) ?? [];
    await record(comparer, sampledCalls(catalog, oracle, declared, cases, { samples, seed }));
  }
  const all = [...results.values()];
  return { passed: all.every(({ difference }) => !difference), samples, seed, functions: all };
}

/** An engine that cannot take the facts fails every call. */
function loaded(
  engines: readonly CallingEngine[],
  { facts, roles }: Pick<CaseFile, "facts" | "roles">,
): Promise<CallingEngine[]> {
  return Promise.all(
    engines.map(async (engine): Promise<CallingEngine> => {
      const loading = await outcomeOf(() => engine.replace(facts, roles));
      return "error" in loading ? { ...engine, call: (calls) => calls.map(() => loading) } : engine;
    }),
  );
}
