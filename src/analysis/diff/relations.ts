import { relationKey } from "../../model/catalog.js";
import type { ConditionDef } from "../../model/code.js";
import { conditionReads } from "../../model/dependencies.js";
import { holdersOf, isCheckable, type Model } from "../../model/model.js";
import type { Progress } from "../../model/progress.js";
import { Formulas, type Goal } from "../logic/formulas.js";
import { inclusionOf } from "../logic/inclusion.js";
import { type Outcome, type Sketch, Solver } from "../logic/solver.js";
import { spareRoles } from "../logic/twins.js";
import { Version } from "../logic/version.js";
import { type Change, changeOf, declaredIn, type Finding, type Situation } from "./change.js";
import { confirm } from "./examples.js";

/** For fewer roles than this, it pays better to share what earlier questions have shown. */
const LEAST_SPARED = 4;

interface Solvers {
  readonly subjectType: string;
  readonly solver: Solver;
  readonly fallback?: Solver;
}

/** Compares every role and permission over all possible facts. One that only the other version permits grants nothing, and still bans. */
export function diffRelations(oldModel: Model, newModel: Model, progress: Progress): Change[] {
  const [before, after] = [new Version(oldModel, "old"), new Version(newModel, "new")];
  const types = [...new Set([...newModel.types, ...oldModel.types].map(({ name }) => name))];
  const isIncluded = inclusionOf([before, after]);
  const spareIn = spareRoles([before, after]);
  // An example's names are made up, and seldom meet a condition on names, so one that needs none is tried too.
  const readsNames = (condition: ConditionDef): boolean =>
    conditionReads(condition, "subject") || conditionReads(condition, "resource");
  const hasFallback = [oldModel, newModel].some(({ conditions }) => conditions?.some(readsNames));
  const solversWithout = (spare?: ReadonlySet<string>): Solvers[] =>
    types.map((subjectType) => {
      const solver = (isOff?: typeof readsNames): Solver =>
        new Solver(() => new Formulas([before, after], subjectType, spare, isOff), isIncluded);
      return { subjectType, solver: solver(), fallback: hasFallback ? solver(readsNames) : undefined };
    });
  const shared = solversWithout();
  const holding = new Set([oldModel, newModel].flatMap(typesHoldingRoles));
  const inBoth = (type: string): boolean => before.catalog.types.has(type) && after.catalog.types.has(type);
  const hasSameTypes = types.every(inBoth);
  const goal = (version: Version, type: string, name: string): Goal[] => {
    const relation = version.catalog.relation(type, name);
    return relation && isCheckable(relation) ? [{ version, type, name, sure: true }] : [];
  };

  function gain(solvers: Solvers[], allowing: Version, denying: Version, type: string, permission: string): Finding {
    const [wanted] = goal(allowing, type, permission);
    let finding: Finding = "impossible";
    let othersDiffer = true;
    for (const { subjectType, solver, fallback } of wanted ? solvers : []) {
      // To the solver, all types that no fact can give a role to are alike.
      const isOther = !holding.has(subjectType) && inBoth(subjectType);
      if (isOther && !othersDiffer) continue;
      // A version refuses a subject whose type it does not have.
      const unwanted = inBoth(subjectType) ? goal(denying, type, permission) : [];
      const outcome = solver.find(wanted!, unwanted);
      if (isOther) othersDiffer = typeof outcome === "object";
      // To confirm a sketch is costly, and only a shorter example is of use.
      const shortest = typeof finding === "object" && "facts" in finding ? finding.facts.length : Infinity;
      if (outcome === "impossible" || (typeof outcome === "object" && sizeOf(outcome) >= shortest)) continue;
      const shown = (sketch: Outcome | undefined): Situation | undefined =>
        typeof sketch === "object" ? confirm(sketch, { subjectType, type, permission }, allowing, denying) : undefined;
      const found = shown(outcome) ?? shown(fallback?.find(wanted!, unwanted));
      if (!found) finding = finding === "impossible" ? "undecided" : finding;
      else if (typeof finding === "string" || ("facts" in finding && found.facts.length < finding.facts.length)) {
        finding = { ...found, before: allowing === before, after: allowing === after };
      }
    }
    return finding;
  }

  const all = types.flatMap((type) => {
    const relations = [before, after].flatMap(({ catalog }) => catalog.relations(type).filter(isCheckable));
    return [...new Map(relations.map(({ name, kind }) => [name, { type, name, kind }])).values()];
  });
  return all.map(({ type, name, kind }, done) => {
    progress("comparing roles and permissions", done, all.length);
    const declared = declaredIn(goal(before, type, name)[0], goal(after, type, name)[0]);
    const head = { kind: kind === "permission" ? kind : ("role" as const), name: `${type}.${name}`, declared };
    const isSame = [before, after].every((version) => isIncluded(version, relationKey(type, name)));
    if (!declared && isSame && hasSameTypes) return changeOf(head, "impossible", "impossible");
    const spare = spareIn(type, name);
    const solvers = spare.size >= LEAST_SPARED ? solversWithout(spare) : shared;
    return changeOf(head, gain(solvers, after, before, type, name), gain(solvers, before, after, type, name));
  });
}

function typesHoldingRoles({ types }: Model): string[] {
  const given = types.flatMap(({ relations }) => relations.filter((one) => one.kind === "role" || isCheckable(one)));
  const holders = given.flatMap(holdersOf);
  return holders.flatMap(({ type, relation }) => (relation === undefined ? type : []));
}

function sizeOf(sketch: Sketch): number {
  return sketch.reduce((size, { target = [] }) => size + 1 + sizeOf(target), 0);
}
