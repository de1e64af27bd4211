import { Catalog } from "../model/catalog.js";
import type { CustomRoles } from "../model/custom-roles.js";
import { type Fact, type ParsedFact, readFacts } from "../model/facts.js";
import { type Holder, isCheckable, type Model, type Relation } from "../model/model.js";
import { typeOf } from "../model/names.js";
import { type Authorizer, RolesmithError } from "../runtime/index.js";
import { USUAL_TIME } from "../samples/pools.js";
import { Sampler } from "../samples/sampler.js";

export interface Stored {
  readonly facts: readonly Fact[];
  readonly roles?: CustomRoles;
}

export interface CheckExample extends Stored {
  readonly subject: string;
  readonly permission: string;
  readonly resource: string;
}

const MOST_TRIES = 2000;

/** A question that is allowed if one is found, else one that is denied. Undefined if the policy takes no checks. */
export function checkExample(model: Model, authorizer: Authorizer, stored?: Stored): CheckExample | undefined {
  const catalog = new Catalog(model);
  let first: CheckExample | undefined;
  let tries = 0;
  for (const example of stored ? aboutFacts(catalog, stored) : madeUp(catalog)) {
    const { subject, permission, resource, facts } = example;
    try {
      if (authorizer.check(subject, permission, resource, { facts: stored ? undefined : facts, now: USUAL_TIME }))
        return example;
      first ??= example;
    } catch (thrown) {
      if (!(thrown instanceof RolesmithError)) throw thrown;
    }
    if (++tries === MOST_TRIES) break;
  }
  const type = model.types.find(({ name }) => askable(catalog, name).length > 0)?.name;
  if (first || type === undefined) return first;
  const subject = `${model.types[0]!.name}:ana`;
  return { facts: [], ...stored, subject, permission: askable(catalog, type)[0]!, resource: `${type}:main` };
}

/** Permissions come before roles. */
function askable(catalog: Catalog, type: string): string[] {
  const rank = ({ kind }: Relation): number => Number(kind !== "permission");
  const relations = catalog.relations(type).filter(isCheckable);
  return relations.toSorted((a, b) => rank(a) - rank(b)).map(({ name }) => name);
}

function* aboutFacts(catalog: Catalog, stored: Stored): Generator<CheckExample> {
  const facts: ParsedFact[] = readFacts(catalog, stored.facts, []).facts;
  for (const { subject, resource } of facts) {
    if (subject.relation !== undefined) continue;
    for (const permission of askable(catalog, typeOf(resource)))
      yield { ...stored, subject: `${subject.type}:${subject.id ?? "ana"}`, permission, resource };
  }
}

/** Grants across a link come first, since their explanations show the most. */
function* madeUp(catalog: Catalog): Generator<CheckExample> {
  const { model } = catalog;
  const sampler = new Sampler([model], []);
  sampler.next();
  const fact = (subject: string, { condition: name }: Holder, relation: string, resource: string): Fact => {
    if (name === undefined) return { subject, relation, resource };
    const values = sampler.value(model, catalog.condition(name)!.values) as object;
    return { subject, relation, resource, condition: { name, values } };
  };
  function* grants(on: string, resource: string, links: readonly Fact[]): Generator<CheckExample> {
    for (const permission of askable(catalog, typeOf(resource)))
      for (const role of catalog.relations(typeOf(on))) {
        if (role.kind !== "role" || !isCheckable(role)) continue;
        const holder = role.holders.find(({ relation }) => relation === undefined);
        if (!holder) continue;
        const subject = `${holder.type}:ana`;
        const held = fact(holder.everyone ? `${holder.type}:*` : subject, holder, role.name, on);
        yield { facts: [held, ...links], subject, permission, resource };
      }
  }
  for (const { name: type, relations } of model.types)
    for (const link of relations) {
      const holder = link.kind === "link" ? link.holders[0] : undefined;
      if (!holder) continue;
      const [parent, resource] = [`${holder.type}:acme`, `${type}:main`];
      yield* grants(parent, resource, [fact(parent, holder, link.name, resource)]);
    }
  for (const { name } of model.types) yield* grants(`${name}:main`, `${name}:main`, []);
}
