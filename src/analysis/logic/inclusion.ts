import { append, relationKey } from "../../model/catalog.js";
import { reach } from "../../model/graph.js";
import type { Shape, Version } from "./version.js";

/** Whether whoever holds a relation, by `relationKey`, in one version is sure to hold it in the other. */
export type Inclusion = (from: Version, key: string) => boolean;

/**
 * Settles most of a diff by how it is written, with no solver: a relation stays within its other version if its own
 * definition does, all that it uses does too, and all that it excepts is the same.
 */
export function inclusionOf(versions: readonly [Version, Version]): Inclusion {
  const claim = (from: number, key: string): string => `${from}${key}`;
  const failed: string[] = [];
  const users = new Map<string, string[]>();
  versions.forEach((version, from) => {
    for (const [type, relations] of version.catalog.types)
      for (const name of relations.keys()) {
        const key = relationKey(type, name);
        const other = versions[1 - from]!.shapeOf(type, name);
        if (!other) failed.push(claim(1 - from, key));
        if (!other || !isWithin(version.shapeOf(type, name)!, other)) failed.push(claim(from, key));
        for (const { on, removed } of version.graph.get(key)!)
          for (const side of removed ? [0, 1] : [from]) append(users, claim(side, on), claim(from, key));
      }
  });
  const unproved = reach(failed, (next) => users.get(next) ?? []);
  return (from, key) => !unproved.has(claim(versions.indexOf(from), key));
}

/** With equal leaves taken to be equal. */
function isWithin(one: Shape, other: Shape): boolean {
  if (one.text === other.text) return true;
  if (one.kind === "anyOf") {
    const known = new Set(other.kind === "anyOf" ? other.terms.map(({ text }) => text) : []);
    return one.terms.every((term) => known.has(term.text) || isWithin(term, other));
  }
  if (other.kind === "allOf") return other.terms.every((term) => isWithin(one, term));
  if (other.kind === "anyOf" && other.terms.some((term) => isWithin(one, term))) return true;
  if (one.kind === "allOf") return one.terms.some((term) => isWithin(term, other));
  if (one.kind !== "except") return false;
  const [kept, removed] = one.terms as [Shape, Shape];
  // To except fewer holders is not to except less: their stored facts still ban.
  const isAlike = other.kind === "except" && isWithin(kept, other.terms[0]!) && other.terms[1]!.text === removed.text;
  return isAlike || isWithin(kept, other);
}
