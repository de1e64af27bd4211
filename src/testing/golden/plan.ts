import { Catalog } from "../../model/catalog.js";
import type { Fact } from "../../model/facts.js";
import { isCheckable, type Model, type Relation } from "../../model/model.js";
import { grantRole, type NewName } from "./grant.js";
import type { Member } from "./names.js";

/** A resource to ask about, and the links that lead from it to the resource on which the role is held. */
export interface Target {
  readonly type: string;
  readonly resource: string;
  readonly via: readonly Member[];
}

export interface Row {
  readonly role: Member;
  readonly subject: string;
  readonly targets: readonly Target[];
}

/** The questions of a role × permission table. Rows share no subject or resource, so one set of facts serves all. */
export interface TablePlan {
  readonly facts: readonly Fact[];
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
  const facts: Fact[] = [];
  const rows: Row[] = [];
  for (const { name: type, relations } of types) {
    for (const role of relations) {
      if (role.kind === "permission" || !isCheckable(role)) continue;
      const resource = newName(type);
      const grant = grantRole(catalog, role, resource, newName);
      if (!grant) continue;
      const { targets, links } = linkedTo({ type, resource, via: [] }, catalog.model, newName);
      facts.push(...grant.facts, ...links);
      rows.push({ role: { type, name: role.name }, subject: grant.subject, targets });
    }
  }
  const columns = new Map(types.map((type) => [type.name, type.relations.filter(isCheckable).map(({ name }) => name)]));
  return { facts, rows, columns };
}

/** The root, and a resource for each link that leads to it, directly or not. Each link is followed once. */
function linkedTo(root: Target, model: Model, newName: NewName): { targets: Target[]; links: Fact[] } {
  const targets = [root];
  const links: Fact[] = [];
  const expanded = new Set<string>();
  for (const parent of targets) {
    if (expanded.has(parent.type)) continue;
    expanded.add(parent.type);
    for (const { name: type, relations } of model.types) {
      for (const link of relations) {
        if (link.kind !== "link" || !link.holders.some((holder) => holder.type === parent.type)) continue;
        const resource = newName(type);
        links.push({ subject: parent.resource, relation: link.name, resource });
        targets.push({ type, resource, via: [{ type, name: link.name }, ...parent.via] });
      }
    }
  }
  return { targets, links };
}

/** The table shows what holds outright, so it uses no fact that must carry a condition. */
function unconditional(relation: Relation): Relation {
  if (relation.kind === "permission") return relation;
  return { ...relation, holders: relation.holders.filter(({ condition }) => condition === undefined) };
}

function byName<Item extends { readonly name: string }>(items: readonly Item[]): Item[] {
  return items.toSorted((left, right) => (left.name < right.name ? -1 : 1));
}
