import { type Diagnostic, DiagnosticError } from "../../model/diagnostic.js";
import { LOCAL_HELPERS } from "../cel/helpers.js";
import { Identifiers } from "../identifiers.js";
import { array, braces, type Entry, literal, object, render } from "../typescript.js";
import { conditionSource } from "./condition-source.js";
import type { FgaModel } from "./model.js";
import { planTypes, type TypePlan } from "./plan.js";
import { typeSource } from "./type-source.js";

const FUNCTIONS = "allOf anyOf duration except inRange instant policy principal provided required resource when".split(
  " ",
);
const TYPES = ["Duration", "Instant", "Integer", "IpAddress", "Params"];

export interface PolicyHead {
  readonly name: string;
  readonly description?: string;
  /** The `type#relation` of everything that tests ask about. */
  readonly asked: Iterable<string>;
}

/** The text of `policy.ts`. */
export function policySource(
  model: FgaModel,
  { name, description, asked }: PolicyHead,
  warnings: Diagnostic[],
): string {
  const plans = planTypes(model, asked);
  const names = new Identifiers([...FUNCTIONS, ...TYPES, ...LOCAL_HELPERS.keys(), "assigned", "params"]);
  const uses = new Set(["policy"]);
  const carried = new Set(
    plans.flatMap(({ relations }) => relations.flatMap(({ holders }) => holders.map(({ condition }) => condition))),
  );
  // Reading the model has already warned of a condition that nothing uses.
  const used = model.conditions.filter((condition) => carried.has(condition.name));
  const types = new Map(plans.map((type) => [type.name, names.fresh(type.name, "Type")]));
  const conditions = new Map(used.map((condition) => [condition.name, names.fresh(condition.name, "Condition")]));

  const refusals: Diagnostic[] = [];
  const conditionSources = used.flatMap((condition) => {
    try {
      return conditionSource(condition, conditions.get(condition.name)!, { names, uses, warnings });
    } catch (failure) {
      if (!(failure instanceof DiagnosticError)) throw failure;
      refusals.push(...failure.diagnostics);
      return [];
    }
  });
  if (refusals.length > 0) throw new DiagnosticError(refusals);
  const helpers = [...LOCAL_HELPERS].flatMap(([helperName, helper]) => (uses.has(helperName) ? helper : []));
  for (const needed of helpers.flatMap((helper) => helper.uses)) uses.add(needed);

  const declared = new Map<string, TypePlan>();
  const typeSources = plans.map((type) => {
    const source = typeSource(type, { types, conditions, declared, uses });
    declared.set(type.name, type);
    return source;
  });

  const importLine = (keyword: string, exported: readonly string[]): string[] => {
    const wanted = exported.filter((one) => uses.has(one));
    return wanted.length > 0 ? [render([`${keyword} `, braces(wanted), ' from "rolesmith";'])] : [];
  };
  const options: Entry[] = [{ name: "types", value: array([...types.values()]) }];
  if (description !== undefined) options.unshift({ name: "description", value: literal(description) });
  const blocks = [
    [...importLine("import", FUNCTIONS), ...importLine("import type", TYPES)].join("\n"),
    ...helpers.map(({ source }) => source),
    ...conditionSources,
    ...typeSources,
    render([`export default policy(${literal(name)}, `, object(options), ");"]),
  ];
  return `${blocks.join("\n\n")}\n`;
}
