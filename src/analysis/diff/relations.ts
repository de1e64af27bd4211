import { relationKey } from "../../model/catalog.js";
import type { ConditionDef } from "../../model/code.js";
import { conditionReads } from "../../model/dependencies.js";
import { isCheckable, type Model } from "../../model/model.js";
import { Formulas, type Goal } from "../logic/formulas.js";
import { type Outcome, Solver } from "../logic/solver.js";
import { untouched, Version } from "../logic/version.js";
import { type Change, changeOf, declaredIn, type Finding, type Situation } from "./change.js";
import { confirm } from "./examples.js";

/** Compares every role and permission over all possible facts. Each version ignores the facts that it does not permit. */
export function diffRelations(oldModel: Model, newModel: Model): Change[] {
  const [before, after] = [new Version(oldModel, "old"), new Version(newModel, "new")];
  const types = [...new Set([...newModel.types, ...oldModel.types].map(({ name }) => name))];
  const same = untouched(before, after);
  const solvers = new Map(types.map((type) => [type, new Solver(() => new Formulas([before, after], type), same)]));
  // An example's names are made up, and seldom meet a condition on names, so one that needs none is tried too.
  const readsNames = (condition: ConditionDef): boolean =>
    conditionReads(condition, "subject") || conditionReads(condition, "resource");
  const fallbacks = new Map(
    [oldModel, newModel].some(({ conditions }) => conditions?.some(readsNames))
      ? types.map((type) => [type, new Solver(() => new Formulas([before, after], type, readsNames), same)])
      : [],
  );
  const inBoth = (type: string): boolean => before.catalog.types.has(type) && after.catalog.types.has(type);
  const goal = (version: Version, type: string, name: string): Goal[] => {
    const relation = version.catalog.relation(type, name);
    return relation && isCheckable(relation) ? [{ version, type, name, sure: true }] : [];
  };

  function gain(allowing: Version, denying: Version, type: string, permission: string): Finding {
    const [wanted] = goal(allowing, type, permission);
    let finding: Finding = "impossible";
    for (const [subjectType, solver] of wanted ? solvers : []) {
      // A version refuses a subject whose type it does not have.
      const unwanted = inBoth(subjectType) ? goal(denying, type, permission) : [];
      const outcome = solver.find(wanted!, unwanted);
      if (outcome === "impossible") continue;
      const shown = (sketch: Outcome | undefined): Situation | undefined =>
        typeof sketch === "object" ? confirm(sketch, { subjectType, type, permission }, allowing, denying) : undefined;
      const found = shown(outcome) ?? shown(fallbacks.get(subjectType)?.find(wanted!, unwanted));
      if (!found) finding = finding === "impossible" ? "undecided" : finding;
      else if (typeof finding === "string" || ("facts" in finding && found.facts.length < finding.facts.length)) {
        finding = { ...found, before: allowing === before, after: allowing === after };
      }
    }
    return finding;
  }

  return types.flatMap((type) => {
    const relations = [before, after].flatMap(({ catalog }) => catalog.relations(type).filter(isCheckable));
    return [...new Map(relations.map((relation) => [relation.name, relation])).values()].map(({ name, kind }) => {
      const declared = declaredIn(goal(before, type, name)[0], goal(after, type, name)[0]);
      const head = { kind: kind === "permission" ? kind : ("role" as const), name: `${type}.${name}`, declared };
      if (!declared && same.has(relationKey(type, name)) && types.every(inBoth))
        return changeOf(head, "impossible", "impossible");
      return changeOf(head, gain(after, before, type, name), gain(before, after, type, name));
    });
  });
}
