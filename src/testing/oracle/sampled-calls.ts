import { append, type Catalog } from "../../model/catalog.js";
import type { ConditionDef, RuleDef } from "../../model/code.js";
import { schemaProblem } from "../../model/conform.js";
import { isRecord, jsonProblem } from "../../model/json.js";
import type { Json, JsonObject } from "../../model/model.js";
import { damaged, varied } from "../../samples/edits.js";
import { Sampler } from "../../samples/sampler.js";
import { textsIn } from "../../samples/vocabulary.js";
import { atTime, type Call, dataOf, inputOf, timeOf, withData } from "./call.js";
import type { Oracle } from "./expectation.js";
import { callAlong, routesTo } from "./routes.js";
import type { Sampling } from "./sampling.js";

export type Declared = { kind: "rule"; def: RuleDef } | { kind: "condition"; def: ConditionDef };

/** The function is far cheaper to ask than an engine, so several inputs are tried for each that is kept. */
const TRIES_PER_SAMPLE = 3;
const DAMAGED_SHARE = 0.2;

/** Up to `samples` distinct calls of one function, spread evenly over its answers. Some are ill-typed. */
export function sampledCalls(
  catalog: Catalog,
  oracle: Oracle,
  declared: Declared,
  cases: readonly Call[],
  { samples: count, seed }: Sampling,
): Call[] {
  const { model } = catalog;
  const examples = cases.map(inputOf);
  const sampler = new Sampler([model], [declared.def.function], { seed, odd: true, examples });
  const { random } = sampler;
  const make = makerFor(catalog, declared, sampler);

  const seen = new Set(cases.map(textOf));
  const isNew = (call: Call | undefined): call is Call =>
    call !== undefined && !jsonProblem(dataOf(call)) && seen.size < seen.add(textOf(call)).size;
  const byAnswer = new Map<string, Call[]>();
  const answers: Call[][] = [];
  const fitting = cases.filter((call) => !("illTyped" in oracle.result(call)));
  for (let tries = 0; tries < count * TRIES_PER_SAMPLE; tries++) {
    // Each answer is as likely to be varied as any other, so a rare one is explored.
    const parents = random.pick([[], [], fitting, random.pick(answers) ?? []]);
    const parent = parents.length > 0 ? inputOf(random.pick(parents)) : undefined;
    sampler.next(parent === undefined ? model.statements?.actions : textsIn(parent));
    const made = make(
      parent === undefined
        ? sampler.value(model, declared.def.input)
        : varied(sampler, model, declared.def.input, parent),
    );
    const call = made && atTime(made, () => sampler.now());
    if (!isNew(call)) continue;
    const result = oracle.result(call);
    const answer = "value" in result ? JSON.stringify(result.value) : "none";
    append(byAnswer, answer, call);
    if ("value" in result && byAnswer.get(answer)!.length === 1) answers.push(byAnswer.get(answer)!);
  }

  const sound = inRounds([...byAnswer.values()]);
  const broken = sound
    .slice(0, count * DAMAGED_SHARE)
    .map((call) => withData(catalog, call, damaged(random, dataOf(call)).value))
    .filter(isNew);
  return [...sound.slice(0, count - broken.length), ...broken];
}

function textOf(call: Call): string {
  return JSON.stringify([inputOf(call), call.def.clock && timeOf(call)]);
}

/** The first of each group, then the second of each, and so on. */
function inRounds<Item>(groups: readonly Item[][]): Item[] {
  const ranked = groups.flatMap((group) => group.map((item, rank) => ({ item, rank })));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
}

/** Turns a value of the function's input type into a call that gives it that value, as nearly as a request can. */
function makerFor(catalog: Catalog, declared: Declared, sampler: Sampler): (input: Json) => Call | undefined {
  if (declared.kind === "rule") return (input) => ({ ...declared, input });
  const { model } = catalog;
  const { random } = sampler;
  const { def } = declared;
  const routes = routesTo(catalog, def);
  return (input) => {
    if (routes.length === 0) return undefined;
    const { subject, resource, on, ...data } = input as JsonObject;
    const word = (part: Json | undefined): string => (typeof part === "string" ? part : sampler.text());
    const call = callAlong(catalog, def, random.pick(routes), {
      subjectType: random.pick(model.types).name,
      subject: word(subject),
      resource: word(on ?? resource),
    });
    const [context, values, params] = [data.context, data.values, data.params].map((part) =>
      isRecord(part) ? part : {},
    );
    const givable = ([key, value]: [string, unknown]): boolean =>
      !schemaProblem({ ...values, [key]: value }, def.values, model.schemas);
    const fromFact = call.on === undefined ? random.subset(Object.entries(params!), 0.5).filter(givable) : [];
    // Where the fact gives a param, the context has another value for it, which must lose, or none.
    const others = fromFact.length > 0 ? (sampler.value(model, def.values) as JsonObject) : {};
    const fromContext = Object.entries(params!).flatMap(([key, value]) =>
      !fromFact.some(([given]) => given === key)
        ? [[key, value]]
        : Object.hasOwn(others, key)
          ? [[key, others[key]]]
          : [],
    );
    return withData(catalog, call, {
      context: { ...Object.fromEntries(fromContext), ...context },
      values: call.on === undefined ? { ...Object.fromEntries(fromFact), ...values } : {},
    } as Json);
  };
}
