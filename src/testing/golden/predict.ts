import { append, Catalog } from "../../model/catalog.js";
import type { Fact } from "../../model/facts.js";
import type { Model } from "../../model/model.js";
import { typeOf } from "../../model/names.js";
import { type Use, Uses } from "../../model/uses.js";
import { Reference } from "../../reference/index.js";
import type { Row } from "./plan.js";
import { tableTime } from "./time.js";

/** The relations that a row's subject holds, by resource. */
export type Held = ReadonlyMap<string, ReadonlySet<string>>;

/**
 * Works a row out forwards from its few facts, so that the cost follows what the role gives and not all that could be
 * asked. Where more than a union lies in the way, the reference decides.
 */
export function predictor(model: Model): (row: Row) => Held {
  const catalog = new Catalog(model);
  const uses = new Map(model.types.map(({ name }) => [name, new Uses(catalog, name)]));
  const usesOn = (resource: string): Uses => uses.get(typeOf(resource))!;
  const reference = new Reference(model, []);

  return ({ subject, facts, targets }) => {
    const bySubject = new Map<string, Fact[]>();
    const chains = new Map(targets.map(({ resource, links }) => [resource, links]));
    const all = [...facts, ...targets.flatMap(({ links }) => links.slice(0, 1))];
    for (const fact of all) append(bySubject, fact.subject as string, fact);

    const held = new Map<string, Set<string>>();
    const refused = new Set<string>();
    const pending: [name: string, resource: string][] = [];
    const follow = (found: readonly Use[], resource: string): void => {
      for (const { by, isEnough, isRemoved } of found) {
        if (isRemoved || held.get(resource)?.has(by)) continue;
        if (!isEnough) {
          if (refused.has(`${by}#${resource}`)) continue;
          const request = { subject, permission: by, resource, facts: [...facts, ...(chains.get(resource) ?? [])] };
          if (!reference.check({ ...request, ...tableTime(model) })) {
            refused.add(`${by}#${resource}`);
            continue;
          }
        }
        held.set(resource, (held.get(resource) ?? new Set<string>()).add(by));
        pending.push([by, resource]);
      }
    };
    const give = (holder: string): void => {
      for (const { relation, resource } of bySubject.get(holder) ?? [])
        follow(usesOn(resource).ofAssigned(relation), resource);
    };

    give(subject);
    give(`${typeOf(subject)}:*`);
    for (const thing of new Set([subject, ...all.map(({ resource }) => resource), ...bySubject.keys()]))
      if (!/[#*]/.test(thing)) follow(usesOn(thing).ofFactless(), thing);
    for (const [name, on] of pending) {
      follow(usesOn(on).ofRelation(name), on);
      give(`${on}#${name}`);
      for (const { relation, resource } of bySubject.get(on) ?? [])
        follow(usesOn(resource).ofThrough(relation, name), resource);
    }
    return held;
  };
}
