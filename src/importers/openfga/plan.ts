import { append, relationKey } from "../../model/catalog.js";
import { components, reach } from "../../model/graph.js";
import { type FgaModel, type FgaRelation, type FgaType, leavesOf, type Rewrite } from "./model.js";

export interface Link extends FgaRelation {
  readonly asRole: boolean;
}

/** Its `rewrite` is what is left to say once the roles that include it have been taken out. */
export interface Role extends FgaRelation {
  readonly includes: readonly string[];
}

/** An OpenFGA type, with each relation sorted into what Rolesmith calls it. */
export interface TypePlan extends FgaType {
  readonly links: readonly Link[];
  readonly roles: readonly Role[];
  /** In layers, each of which uses only the layers before it, unless there is a cycle. */
  readonly permissions: readonly (readonly FgaRelation[])[];
}

/** Types come after those that they name, where no cycle prevents it. `asked` has the relations that tests ask about. */
export function planTypes({ types }: FgaModel, asked: Iterable<string>): TypePlan[] {
  const used = new Set([...asked, ...types.flatMap(relationsUsedBy)]);
  const byName = new Map(types.map((type) => [type.name, type]));
  const named = (type: FgaType): FgaType[] =>
    type.relations.flatMap(({ holders }) => holders.flatMap((holder) => byName.get(holder.type) ?? []));
  return components(types, named)
    .flatMap((cycle) => cycle.sort((a, b) => types.indexOf(a) - types.indexOf(b)))
    .map((type) => planType(type, used));
}

function relationsUsedBy({ name: type, relations }: FgaType): string[] {
  return relations.flatMap(({ holders, rewrite }) => [
    ...holders.flatMap((holder) => (holder.relation === undefined ? [] : relationKey(holder.type, holder.relation))),
    ...leavesOf(rewrite).flatMap((leaf) => {
      if (leaf.kind !== "through") return leaf.kind === "computed" ? relationKey(type, leaf.name) : [];
      const targets = relations.find(({ name }) => name === leaf.link)?.holders ?? [];
      return targets.map((target) => relationKey(target.type, leaf.name));
    }),
  ]);
}

function planType(type: FgaType, used: ReadonlySet<string>): TypePlan {
  const leaves = type.relations.flatMap(({ rewrite }) => leavesOf(rewrite));
  const tuplesets = new Set(leaves.flatMap((leaf) => (leaf.kind === "through" ? leaf.link : [])));
  const isDirect = ({ rewrite }: FgaRelation): boolean => leavesOf(rewrite).some(({ kind }) => kind === "direct");
  const isLink = ({ name, rewrite }: FgaRelation): boolean => tuplesets.has(name) && rewrite.kind === "direct";
  return {
    ...type,
    links: type.relations
      .filter(isLink)
      .map((link) => ({ ...link, asRole: used.has(relationKey(type.name, link.name)) })),
    roles: withInheritance(type.relations.filter((relation) => isDirect(relation) && !isLink(relation))),
    permissions: inLayers(type.relations.filter((relation) => !isDirect(relation))),
  };
}

/** `viewer: [user] or editor` is editor including viewer, unless roles would then include each other. */
function withInheritance(roles: readonly FgaRelation[]): Role[] {
  const includes = new Map<string, string[]>(roles.map(({ name }) => [name, []]));
  const rests = roles.map(({ name, rewrite }): Rewrite => {
    if (rewrite.kind !== "anyOf") return rewrite;
    // `assigned` takes in the including roles, so it must stand nowhere but in this union.
    const nested = rewrite.terms.flatMap((term) => ("terms" in term ? leavesOf(term) : []));
    if (nested.some(({ kind }) => kind === "direct")) return rewrite;
    const terms = rewrite.terms.filter((term) => {
      if (term.kind !== "computed" || !includes.has(term.name)) return true;
      if (reach([name], (role) => includes.get(role)!).has(term.name)) return true;
      if (!includes.get(term.name)!.includes(name)) append(includes, term.name, name);
      return false;
    });
    return terms.length === 1 ? terms[0]! : { kind: "anyOf", terms };
  });
  return roles.map((role, index) => ({ ...role, rewrite: rests[index]!, includes: includes.get(role.name)! }));
}

function inLayers(permissions: readonly FgaRelation[]): FgaRelation[][] {
  const byName = new Map(permissions.map((permission) => [permission.name, permission]));
  const usedBy = ({ rewrite }: FgaRelation): FgaRelation[] =>
    leavesOf(rewrite).flatMap((leaf) => (leaf.kind === "computed" && byName.get(leaf.name)) || []);
  const depths = new Map<FgaRelation, number>();
  for (const cycle of components(permissions, usedBy)) {
    const depth = Math.max(-1, ...cycle.flatMap(usedBy).map((used) => depths.get(used) ?? -1)) + 1;
    for (const permission of cycle) depths.set(permission, depth);
  }
  const layers: FgaRelation[][] = [];
  for (const permission of permissions) (layers[depths.get(permission)!] ??= []).push(permission);
  return layers;
}
