import { append, Catalog } from "../../model/catalog.js";
import type { Fact } from "../../model/facts.js";
import { isCheckable, type Model, type Relation } from "../../model/model.js";
import { grantRole, type NewName } from "./grant.js";
import type { Member } from "./names.js";

/** A resource to ask about, and the links that lead from it to the resource on which the role is held. */
export interface Target {
  readonly type: string;
  readonly resource: string;
  readonly via: readonly Member[];
  /** The facts that make those links, in the same order. */
  readonly links: readonly Fact[];
}

export interface Row {
  readonly role: Member;
  readonly subject: string;
  /** Those that give the subject its role. */
  readonly facts: readonly Fact[];
  readonly targets: readonly Target[];
}

/** The questions of a role × permission table. Rows share no subject or resource, so one set of facts serves all. */
export interface TablePlan {
  readonly rows: readonly Row[];
  /** What can be asked of each type. */
  readonly columns: ReadonlyMap<string, readonly string[]>;
}

export function planTable(model: Model): TablePlan {
  // Sorted, so that reordering a policy's declarations leaves its table as it is.
  const types = byName(model.types).map((type) => ({ ...type, relations: byName(type.relations).map(unconditional) }));
  const catalog = new Catalog({ ...model, types });
  let count = 0;
  const newName: NewName = (type) => `${type}:n${count++}`;
  const linksTo = new Map<string, Member[]>();
  for (const { name: type, relations } of types)
    for (const link of relations)
      for (const target of new Set(link.kind === "link" ? link.holders.map((holder) => holder.type) : []))
        append(linksTo, target, { type, name: link.name });
  const rows: Row[] = [];
  for (const { name: type, relations } of types) {
    for (const role of relations) {
      if (role.kind === "permission" || !isCheckable(role)) continue;
      const resource = newName(type);
      const grant = grantRole(catalog, role, resource, newName);
      if (!grant) continue;
      const targets = linkedTo({ type, resource, via: [], links: [] }, linksTo, newName);
      rows.push({ role: { type, name: role.name }, ...grant, targets });
    }
  }
  const columns = new Map(types.map((type) => [type.name, type.relations.filter(isCheckable).map(({ name }) => name)]));
  return { rows, columns };
}

/** The root, and a resource for each link that leads to it, directly or not. Each link is followed once. */
function linkedTo(root: Target, linksTo: ReadonlyMap<string, readonly Member[]>, newName: NewName): Target[] {
  const targets = [root];
  const expanded = new Set<string>();
  for (const parent of targets) {
    if (expanded.has(parent.type)) continue;
    expanded.add(parent.type);
    for (const link of linksTo.get(parent.type) ?? []) {
      const resource = newName(link.type);
      const fact = { subject: parent.resource, relation: link.name, resource };
      targets.push({ type: link.type, resource, via: [link, ...parent.via], links: [fact, ...parent.links] });
    }
  }
  return targets;
}

/** The table shows what holds outright, so it uses no fact that must carry a condition. */
function unconditional(relation: Relation): Relation {
  if (relation.kind === "permission") return relation;
  return { ...relation, holders: relation.holders.filter(({ condition }) => condition === undefined) };
}

function byName<Item extends { readonly name: string }>(items: readonly Item[]): Item[] {
  return items.toSorted((left, right) => (left.name < right.name ? -1 : 1));
}
