import { append, relationKey } from "../../model/catalog.js";
import { reach } from "../../model/graph.js";
import { memo } from "../../model/memo.js";
import { definitionOf, holdersOf, isStandIn, type Relation } from "../../model/model.js";
import { foldTerm } from "../../model/terms.js";
import type { Version } from "./version.js";

/** A name in a definition. Two with the same `place` are terms of one union, and are reached in the same way. */
interface Mention {
  readonly name: string;
  readonly place: string;
  /** It is inside an `allOf`, or is excepted. */
  readonly isBound: boolean;
}

/**
 * Gives the roles that a question can do without. Where roles are written alike and always stand side by side in a
 * union, facts of one can stand for those of all the rest. A catalogue's key may have a thousand such roles.
 */
export function spareRoles(versions: readonly Version[]): (type: string, name: string) => Set<string> {
  const mentions = versions.map((version) => memo((key: string) => mentionsIn(version, key)));

  /** Undefined unless the name is a role wherever it is declared, and holding it on two grounds adds nothing. */
  const formOf = memo((name: string): string | undefined => {
    const shapes = versions.flatMap((version, position) =>
      [...version.catalog.types.keys()].map((type) => {
        const relation = version.catalog.relation(type, name);
        if (!relation) return "";
        const isBound = mentions[position]!(relationKey(type, name)).some((one) => one.name === name && one.isBound);
        return relation.kind !== "role" || isStandIn(relation) || isBound
          ? undefined
          : version.shapeOf(type, name)!.text;
      }),
    );
    return shapes.includes(undefined) ? undefined : shapes.join("\n");
  });
  const numbers = new Map<string, number>();
  const numberOf = memo<string, number>(() => numbers.size, numbers);
  const formNumber = memo((name: string) => formOf(name) && numberOf(formOf(name)!) + 1);

  return (type, asked) => {
    const places = new Map<string, string[]>();
    versions.forEach(({ graph }, position) => {
      const roots = graph.has(relationKey(type, asked)) ? [relationKey(type, asked)] : [];
      for (const key of reach(roots, (next) => graph.get(next)!.map(({ on }) => on)).keys())
        for (const { name, place } of mentions[position]!(key))
          if (name !== asked && !key.endsWith(`#${name}`)) append(places, name, place);
    });
    const kept = new Set<string>();
    const isSpare = ([name, own]: [string, string[]]): boolean =>
      Boolean(formNumber(name)) && kept.size === kept.add(JSON.stringify([formNumber(name), own])).size;
    return new Set([...places].filter(isSpare).map(([name]) => name));
  };
}

function mentionsIn({ catalog, label }: Version, key: string): Mention[] {
  const [type, own] = key.split("#") as [string, string];
  let unions = 0;
  const mention = (name: string, way: string, isBound = false): Mention => ({ name, place: way, isBound });
  /** Its place is like no other's. */
  const apart = (name: string): Mention => mention(name, `#${name}`, true);
  const closed = (found: Mention[], isBound: boolean): Mention[] => {
    const union = unions++;
    return found.map((one) => mention(one.name, `${one.place}[${union}]`, one.isBound || isBound));
  };
  const usersets = (role: Relation): Mention[] =>
    holdersOf(role).flatMap(({ relation }) => (relation ? apart(relation) : []));
  return foldTerm<Mention[]>(definitionOf(catalog.relation(type, own)!), {
    relation: ({ name }) => [mention(name, "")],
    through: ({ link, name }) => [mention(name, link)],
    condition: () => [],
    assigned: ({ name }) => [
      name === own ? mention(name, "") : apart(name),
      ...usersets(catalog.relation(type, name)!),
      ...catalog.includers(type, name).map((role) => mention(role.name, "")),
    ],
    anyOf: (terms) => terms.flat(),
    allOf: (terms) => terms.flatMap((term) => closed(term, true)),
    except: (kept, removed) => [...closed(kept, false), ...closed(removed, true)],
  }).map((one) => ({ ...one, place: `${label}#${key}#${one.place}` }));
}
