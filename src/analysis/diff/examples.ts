import type { RoleDocument } from "../../model/custom-roles.js";
import { readsClock } from "../../model/code.js";
import { type Fact, spellFact } from "../../model/facts.js";
import { isRecord } from "../../model/json.js";
import type { Json, JsonObject, Model } from "../../model/model.js";
import { Reference } from "../../reference/index.js";
import { Sampler } from "../../samples/sampler.js";
import { shrink } from "../../samples/shrink.js";
import type { Sketch } from "../logic/solver.js";
import type { Version } from "../logic/version.js";
import type { Situation } from "./change.js";

/** How many contexts and values to try, where conditions must come out a certain way. */
const SAMPLES = 300;

export interface Question {
  readonly subjectType: string;
  readonly type: string;
  readonly permission: string;
}

/** Turns a sketch into facts and a request that `allowing` allows and `denying` does not, by running both. */
export function confirm(
  sketch: Sketch,
  question: Question,
  allowing: Version,
  denying: Version,
): Situation | undefined {
  const models = [allowing.model, denying.model];
  const conditions = models.flatMap((model) => (model.conditions ?? []).map((condition) => ({ model, condition })));
  const sampler = new Sampler(
    models,
    conditions.map(({ condition }) => condition.function),
  );

  for (let attempt = 0; attempt < (conditions.length > 0 ? SAMPLES : 1); attempt++) {
    sampler.next([`${question.subjectType}:someone`, `${question.type}:1`]);
    const world = spellOut(sketch, question, [allowing, denying], sampler);
    const request = {
      subject: `${question.subjectType}:someone`,
      permission: question.permission,
      resource: `${question.type}:1`,
      ...(models.some((model) => readsClock(model)) && { now: sampler.now() }),
    };
    const shows = (facts: readonly Fact[], context: Json): boolean => {
      const [allows, denies] = models.map((model) =>
        new Reference(model, facts, world.roles).check({ ...request, context: context as JsonObject }),
      );
      return allows! && !denies;
    };
    const parts = conditions.flatMap(({ model, condition }) =>
      condition.input.fields.flatMap(({ name, schema }) =>
        (name === "context" || name === "params") && sampler.random.chance(0.85) ? sampler.value(model, schema) : [],
      ),
    );
    const sampled = Object.assign({}, ...parts.filter(isRecord)) as JsonObject;
    if (!shows(world.facts, sampled)) continue;
    const facts = world.facts.reduce((kept, fact) => {
      const without = kept.filter((other) => other !== fact);
      return shows(without, sampled) ? without : kept;
    }, world.facts);
    const context = shrink(sampled, (smaller) => shows(facts, smaller)) as JsonObject;
    return {
      facts,
      roles: Object.keys(world.roles).length > 0 ? world.roles : undefined,
      check: Object.keys(context).length > 0 ? { ...request, context } : request,
    };
  }
  return undefined;
}

function spellOut(
  root: Sketch,
  question: Question,
  versions: readonly Version[],
  sampler: Sampler,
): { facts: Fact[]; roles: Record<string, RoleDocument> } {
  const facts: Fact[] = [];
  const roles: Record<string, RoleDocument> = {};
  const counts = new Map([[question.type, 1]]);

  /** A stand-in is given through a custom role that lists just its key. */
  const roleName = (type: string, name: string): string => {
    const version = versions.find(({ catalog }) => catalog.relation(type, name))!;
    const relation = version.catalog.relation(type, name)!;
    if (relation.kind !== "role" || relation.customKey === undefined) return name;
    const pattern = version.model.types.find((candidate) => candidate.name === type)!.customRoles![0] ?? "";
    const custom = pattern.replaceAll("*", `example${Object.keys(roles).length + 1}`).replaceAll("?", "a");
    roles[custom] = { includedPermissions: [relation.customKey] };
    return custom;
  };

  const conditionOf = (name: string | undefined): { condition?: { name: string; values: JsonObject } } => {
    const owners = versions
      .map(({ model }): Model => model)
      .filter((model) => model.conditions?.some((condition) => condition.name === name));
    const model = owners[sampler.random.chance(0.5) ? 0 : owners.length - 1];
    const condition = model?.conditions!.find((candidate) => candidate.name === name);
    return condition
      ? { condition: { name: condition.name, values: sampler.value(model!, condition.values) as JsonObject } }
      : {};
  };

  const visit = (sketch: Sketch, type: string, id: string): void => {
    for (const { fact, target } of sketch) {
      const { holder } = fact;
      const holderId = target
        ? String(counts.set(holder.type, (counts.get(holder.type) ?? 0) + 1).get(holder.type))
        : holder.everyone
          ? undefined
          : "someone";
      const subject = { type: holder.type, id: holderId, relation: holder.relation };
      facts.push(
        spellFact({
          subject,
          relation: roleName(type, fact.relation),
          resource: `${type}:${id}`,
          ...conditionOf(holder.condition),
        }),
      );
      if (target) visit(target, holder.type, holderId!);
    }
  };
  visit(root, question.type, "1");
  return { facts, roles };
}
