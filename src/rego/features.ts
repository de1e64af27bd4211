import { holdersOf, type Model } from "../model/model.js";
import type { Goals } from "./relations/goals.js";
import { splitThrough, type Ways } from "./relations/shapes.js";
import type { Tables } from "./relations/tables.js";

/** What a policy uses. The library leaves out the rest, between `#if <feature>` and `#end`. */
export type Features = Readonly<Record<string, boolean>>;

export function featuresOf(model: Model, goals: Goals, { catalogues }: Tables): Features {
  const uses = (way: keyof Ways): boolean => goals.all.some(({ ways }) => ways[way]?.length);
  const relations = model.types.flatMap((type) => type.relations);
  const gates = goals.all.flatMap(({ gate }) => gate ?? []);
  return {
    usersets: relations.some((relation) => holdersOf(relation).some((holder) => holder.relation !== undefined)),
    everyone: uses("everyone"),
    custom: uses("custom"),
    links: relations.some(({ kind }) => kind === "link"),
    link_roles: relations.some((relation) => relation.kind === "link" && relation.asRole),
    through: uses("through"),
    any: uses("relations"),
    or_when: uses("conditions"),
    all: gates.length > 0,
    when: gates.some(({ when }) => when.length > 0),
    except: goals.hasExcept,
    catalogues: catalogues.length > 0,
    conditions: Boolean(model.conditions?.length),
    resources: relations.length > 0,
    declared_statements: Boolean(model.statements?.roles.length),
    // Whether one link is asked for several names.
    wide_links: goals.all.some(
      ({ ways: { through = [] } }) => new Set(through.map((way) => splitThrough(way)[0])).size < through.length,
    ),
    // Whether any goal leads to another, and whether that one can lead on. A stray can lead anywhere.
    steps: goals.depth > 0,
    chains: goals.depth > 1 || goals.hasExcept,
  };
}

/** `#if !name` and `#else` work too, and they nest. */
export function withFeatures(text: string, features: Features): string {
  const open: boolean[] = [];
  const kept = text.split("\n").filter((line) => {
    const [, word, not, feature = ""] = /^#(if|else|end)(?: (!?)(\w+))?$/.exec(line) ?? [];
    if (word === "if" && !(feature in features)) throw new Error(`The library names no known feature: ${line}`);
    if (word === "if") open.push(features[feature] !== Boolean(not));
    if (word === "else") open.push(!open.pop());
    if (word === "end") open.pop();
    return word === undefined && open.every(Boolean);
  });
  // A body of `true` is only there to carry an `else`.
  return kept.join("\n").replace(/ if \{\n\ttrue\n\}$/gm, "");
}
