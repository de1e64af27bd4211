import type { RuleDef } from "../model/code.js";
import { isCheckable, type Model } from "../model/model.js";
import { endpoints } from "./library/endpoints.js";
import { listEndpoints } from "./library/lists.js";
import { MAIN } from "./print.js";
import type { Goal } from "./relations/plan.js";
import {
  type Branch,
  call,
  constant,
  dispatch,
  equals,
  field,
  index,
  infix,
  literal,
  type Module,
  name,
  predicate,
  type Rule,
  type Term,
} from "./tree.js";

type FunctionOf = (goal: Goal) => string;

function checkable(goals: readonly Goal[]): Goal[] {
  return goals.filter(({ relation }) => relation && isCheckable(relation));
}

function holds(goal: Goal, functionOf: FunctionOf, subject: Term, resource: Term, sure = literal(true)): Term {
  return call(`relations.${functionOf(goal)}`, subject, resource, sure);
}

/** What a sidecar answers under the policy's own package. */
export function mainModule(
  model: Model,
  goals: readonly Goal[],
  functionOf: FunctionOf,
  rules: Module["members"],
): Module {
  const cases = checkable(goals).map((goal): [string, Branch] => {
    const body = [holds(goal, functionOf, name("subject"), name("resource"), name("sure"))];
    const proofs: Term = { kind: "collect", into: "set", item: literal(true), body };
    return [goal.type, { value: infix(literal(true), "in", proofs), body: [equals(name("permission"), goal.name)] }];
  });
  return {
    name: MAIN,
    comment: model.description ?? `The ${model.name} policy.`,
    members: [
      endpoints,
      listEndpoints,
      ...rules,
      ...dispatch("decide", ["type", "permission", "subject", "resource", "sure"], cases),
    ],
  };
}

/**
 * One WASM entry point for each permission, for the runtime, which has checked the request already.
 * `directory` lets it find them by name, so that a module from another build cannot be misread.
 */
export function directModule(
  goals: readonly Goal[],
  functionOf: FunctionOf,
  ruleEntries: readonly Rule[],
  rules: readonly RuleDef[],
): { module: Module; entrypoints: string[] } {
  const input = name("input");
  const entries = checkable(goals).map((goal, position) => ({ goal, rule: `check_${position}` }));
  const directory = literal([
    ...entries.map(({ goal, rule }) => [goal.type, goal.name, rule]),
    ...rules.map((rule, position) => ["", rule.name, ruleEntries[position]!.name]),
  ]);
  const members = [
    constant("directory", directory),
    constant("echo", index(field(name("stored"), "probe"), field(input, "subject"))),
    constant("counts_strays", literal(true)),
    ...ruleEntries,
    ...entries.map(({ goal, rule }) =>
      predicate(rule, [], [[holds(goal, functionOf, field(input, "subject"), field(input, "resource"))]]),
    ),
  ];
  return {
    module: { name: "direct", comment: "Entry points for the in-process runtime.", members },
    entrypoints: members.map((rule) => `direct/${rule.name}`),
  };
}
