import { parseInstant } from "../model/helpers/time.js";
import { celAttributes } from "../cel/attributes.js";
import type { CelCondition, CelTest } from "../model/cel.js";
import { isRecord } from "../model/json.js";
import type { Model } from "../model/model.js";
import { type Entity, splitName } from "../model/names.js";
import type { CheckRequest } from "../model/request.js";
import { timeOf } from "./clock.js";

export function celVerdict(
  model: Model,
  { clauses }: CelCondition,
  request: Partial<CheckRequest>,
): boolean | undefined {
  const verdicts = clauses.map((tests) =>
    tests.map((test) => testVerdict(test, attribute(model, test.attribute, request))),
  );
  if (verdicts.some((tests) => tests.every((verdict) => verdict === true))) return true;
  return verdicts.every((tests) => tests.includes(false)) ? false : undefined;
}

function attribute(
  model: Model,
  name: CelTest["attribute"],
  { resource, context = {}, now }: Partial<CheckRequest>,
): string | number | undefined {
  if (name === "request.time") {
    const { request } = context as { request?: unknown };
    const time = isRecord(request) ? request.time : undefined;
    return time === undefined ? timeOf(now) : typeof time === "string" ? parseInstant(time) : undefined;
  }
  if (resource === undefined) return undefined;
  const entity = splitName(resource) as Entity;
  const { collection, type, service } = celAttributes(
    model.name,
    model.types.find((candidate) => candidate.name === entity.type)!,
  );
  return { "resource.name": `${collection}/${entity.id}`, "resource.type": type, "resource.service": service }[name];
}

function testVerdict({ operator, value, not }: CelTest, actual: string | number | undefined): boolean | undefined {
  if (actual === undefined) return undefined;
  const passes = {
    "==": () => actual === value,
    "<": () => actual < value,
    ">": () => actual > value,
    in: () => (value as string[]).includes(actual as string),
    startsWith: () => (actual as string).startsWith(value as string),
    endsWith: () => (actual as string).endsWith(value as string),
  }[operator]();
  return passes !== (not === true);
}
