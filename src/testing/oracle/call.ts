import type { Catalog } from "../../model/catalog.js";
import type { ConditionDef, RuleDef } from "../../model/code.js";
import { conditionInput } from "../../model/fact-conditions.js";
import type { Fact } from "../../model/facts.js";
import { canonicalJson, isRecord } from "../../model/json.js";
import type { Json, JsonObject } from "../../model/model.js";
import { type CheckRequest, checkRequestProblems } from "../../model/request.js";
import type { Answer, Engine, Outcome } from "../engine.js";

/** One call of a rule, or of a condition in the course of a check. */
export type Call = RuleCall | ConditionCall;

export interface RuleCall {
  readonly kind: "rule";
  readonly def: RuleDef;
  readonly input: Json;
  readonly now?: string;
}

export interface ConditionCall {
  readonly kind: "condition";
  readonly def: ConditionDef;
  /** A check that reaches the condition. */
  readonly check: CheckRequest;
  /** The resource in whose permission it stands. A fact that carries it gives `values` instead. */
  readonly on?: string;
  readonly values: JsonObject;
}

/** For a condition, a refusal means that it is unknown. Undefined if the engine's check did not come upon it. */
export type Reply = Answer | Outcome<Json> | undefined;

export type Caller = (calls: readonly Call[]) => Promise<Reply[]> | Reply[];

export interface CallingEngine extends Engine {
  /** Answers with the facts and roles that it was last given. */
  readonly call: Caller;
}

export function timeOf(call: Call): string | undefined {
  return call.kind === "rule" ? call.now : call.check.now;
}

/** The function and the engines must see one time, so a call that reads the clock always gives it. */
export function atTime<Made extends Call>(call: Made, time: () => string): Made {
  if (!call.def.clock || timeOf(call) !== undefined) return call;
  return call.kind === "rule" ? { ...call, now: time() } : { ...call, check: { ...call.check, now: time() } };
}

/** Equal for calls that the function cannot tell apart. */
export function keyOf(call: Call): string {
  return canonicalJson([call.kind, call.def.name, inputOf(call), call.def.clock && timeOf(call)]);
}

/** What the function is given, with its Dates as JSON spells them. */
export function argumentOf(call: Call): unknown {
  return call.kind === "rule" ? call.input : conditionInput(call.check, call.values, call.on);
}

/** The input as a report shows it: of a condition's request, the parts that it reads. */
export function inputOf(call: Call): Json {
  if (call.kind === "rule") return call.input;
  const parts = Object.entries(argumentOf(call) as JsonObject);
  const isRead = (part: string): boolean => call.def.input.fields.some(({ name }) => name === part);
  return Object.fromEntries(parts.filter(([part, value]) => isRead(part) && value !== undefined));
}

/** The part of a call that can be changed and still reach the same function. */
export function dataOf(call: Call): Json {
  return call.kind === "rule" ? call.input : { context: (call.check.context ?? {}) as Json, values: call.values };
}

/** The inverse of `dataOf`. Undefined where no request could bring that data. */
export function withData(catalog: Catalog, call: Call, data: Json): Call | undefined {
  if (call.kind === "rule") return { ...call, input: data };
  const { context, values } = (isRecord(data) ? data : {}) as { context?: Json; values?: Json };
  if (!isRecord(context) || !isRecord(values)) return undefined;
  const { name } = call.def;
  const carries = (fact: Fact): boolean => call.on === undefined && isCarrier(call, fact.condition);
  // The values of a stored fact stay as they are.
  if (canonicalJson(values) !== canonicalJson(call.values) && !call.check.facts?.some(carries)) return undefined;
  const facts = call.check.facts?.map((fact) => (carries(fact) ? { ...fact, condition: { name, values } } : fact));
  const check = { ...call.check, context, facts };
  return checkRequestProblems(catalog, check).length > 0 ? undefined : { ...call, check, values: values as JsonObject };
}

export function isCarrier({ def, values }: ConditionCall, condition: Fact["condition"]): boolean {
  return condition?.name === def.name && canonicalJson(condition.values ?? {}) === canonicalJson(values);
}
