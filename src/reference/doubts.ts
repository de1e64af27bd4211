import type { FactCondition } from "../model/fact-conditions.js";
import { definitionOf, type Expr } from "../model/model.js";
import { typeOf } from "../model/names.js";
import type { Unknown } from "../model/unknowns.js";
import { holds, type World } from "./relations.js";

export interface Judgement {
  readonly allowed: boolean;
  /** The unknown conditions that leave a deny in doubt. */
  readonly culprits: readonly Unknown[];
}

const relation = (name: string): Expr => ({ kind: "relation", name });

export function judge(world: World, name: string, resource: string): Judgement {
  let metUnknown = false;
  const verdict: World["verdict"] = (condition, on) => {
    const found = world.verdict(condition, on);
    metUnknown ||= found === undefined;
    return found;
  };
  const allowed = holds({ ...world, verdict }, relation(name), resource, true);
  return { allowed, culprits: !allowed && metUnknown ? culprits(world, name, resource) : [] };
}

/** Those that are reached through only terms that are in doubt too. What is settled hides all below it. */
function culprits(world: World, rootName: string, rootResource: string): Unknown[] {
  const { catalog, subject } = world;
  const found: Unknown[] = [];
  const seen = new Set<string>();
  const pending: [Expr, string][] = [[relation(rootName), rootResource]];

  function blame(condition: FactCondition, on?: string): void {
    if (world.verdict(condition, on) !== undefined) return;
    if (condition.name === undefined) found.push({ condition: condition.expression, given: [] });
    else found.push({ condition: condition.name, given: Object.keys(condition.values) });
  }

  function follow(role: string, resource: string, through?: string): void {
    for (const fact of world.factsOn(resource)) {
      if (fact.relation !== role || (fact.condition && world.verdict(fact.condition) === false)) continue;
      const { type, id } = fact.subject;
      const [name, holder] = [through ?? fact.subject.relation, `${type}:${id}`];
      const isSubject = id === undefined ? typeOf(subject) === type : subject === holder;
      if (name === undefined ? !isSubject : !holds(world, relation(name), holder, false)) continue;
      if (fact.condition) blame(fact.condition);
      if (name !== undefined) pending.push([relation(name), holder]);
    }
  }

  for (const [expr, resource] of pending) {
    if (expr.kind === "relation" && seen.has(`${expr.name}#${resource}`)) continue;
    if (!holds(world, expr, resource, false) || holds(world, expr, resource, true)) continue;
    const type = typeOf(resource);
    switch (expr.kind) {
      case "relation":
        seen.add(`${expr.name}#${resource}`);
        pending.push([definitionOf(catalog.relation(type, expr.name)!), resource]);
        break;
      case "condition":
        blame({ name: expr.name, values: {} }, resource);
        break;
      case "through":
        follow(expr.link, resource, expr.name);
        break;
      case "assigned":
        follow(expr.name, resource);
        for (const { name } of catalog.includers(type, expr.name)) pending.push([relation(name), resource]);
        break;
      default:
        for (const term of expr.kind === "except" ? [expr.kept, expr.removed] : expr.terms)
          pending.push([term, resource]);
    }
  }
  return found;
}
