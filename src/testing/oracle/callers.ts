import { type CustomRoles, readCustomRoles } from "../../model/custom-roles.js";
import type { Fact } from "../../model/facts.js";
import { type Json, type Model, packageName } from "../../model/model.js";
import { Interpreter } from "../../reference/functions.js";
import type { WireEvidence } from "../../runtime/queries.js";
import { State } from "../../runtime/wasm/state.js";
import { type Engine, outcomeOf } from "../engine.js";
import { argumentOf, type Call, type Caller, type ConditionCall, isCarrier, type Reply, timeOf } from "./call.js";

const NO_ANSWER = { refused: "No answer." };

export function referenceCaller(model: Model, roles?: CustomRoles): Caller {
  const interpreter = new Interpreter(model, readCustomRoles(model, roles).roles);
  return (calls) =>
    inTurn(calls, (call) => {
      const value = interpreter.run(call.def, argumentOf(call), timeOf(call));
      return value === undefined ? NO_ANSWER : { value };
    });
}

/** Rules go through the client. It does not show its evidence, so conditions are asked of a second instance. */
export function wasmCaller(
  client: Engine,
  model: Model,
  module: WebAssembly.Module,
  facts: readonly Fact[],
  roles?: CustomRoles,
): Caller {
  let state: State | undefined;
  return (calls) =>
    inTurn(calls, (call) => {
      if (call.kind === "rule") return client.rule(call.def.name, call.input, call.now);
      const { engine } = (state ??= new State(model, module, facts, { roles, onWarning: () => {} }));
      return verdictIn(engine.evaluate(engine.entrypoint("evidence"), JSON.stringify(call.check)) as never, call);
    });
}

/** All in one query, and with no client in between, so that it is the bundle that must refuse ill-typed input. */
export function sidecarCaller(model: Model, url: string): Caller {
  const query = `replies := [reply |
    some one in input
    endpoint := one.endpoint
    request := one.request
    reply := array.concat(
      [result | endpoint == "outcome"; result := data.${packageName(model.name)}.outcome with input as request],
      [result | endpoint == "evidence"; result := data.${packageName(model.name)}.evidence with input as request],
    )
  ]`;
  const askAll = async (calls: readonly Call[]): Promise<Reply[]> => {
    const input = calls.map((call) =>
      call.kind === "rule"
        ? { endpoint: "outcome", request: { rule: call.def.name, input: call.input, now: call.now } }
        : { endpoint: "evidence", request: call.check },
    );
    const response = await fetch(`${url}/v1/query`, { method: "POST", body: JSON.stringify({ query, input }) });
    if (!response.ok) throw new Error(`The sidecar answered with status ${response.status}: ${await response.text()}`);
    const { result } = (await response.json()) as { result: [{ replies: [unknown?][] }] };
    return calls.map((call, position) => {
      const [reply] = result[0].replies[position]!;
      if (call.kind === "condition") return verdictIn(reply as never, call);
      const [value] = (reply as { results: Json[] }).results;
      return value === undefined ? NO_ANSWER : { value };
    });
  };
  // One call that fails takes its whole query with it.
  return (calls) => askAll(calls).catch(() => inTurn(calls, async (call) => (await askAll([call]))[0]));
}

/** `check` folds false and unknown into one answer. The evidence for `explain` keeps them apart. */
function verdictIn(evidence: WireEvidence | undefined, call: ConditionCall): Reply {
  if (!evidence) return { error: "The check has no evidence." };
  const verdict =
    call.on === undefined
      ? evidence.grants.find(([, , , grant]) => typeof grant !== "string" && isCarrier(call, grant.condition))?.[4]
      : evidence.conditions.find(([name, on]) => name === call.def.name && on === call.on)?.[2];
  return verdict === undefined ? undefined : verdict === null ? NO_ANSWER : { value: verdict };
}

async function inTurn(calls: readonly Call[], ask: (call: Call) => Reply | Promise<Reply>): Promise<Reply[]> {
  const replies: Reply[] = [];
  for (const call of calls) {
    const outcome = await outcomeOf(() => ask(call));
    replies.push("error" in outcome ? outcome : outcome.value);
  }
  return replies;
}
