import { type Catalog, relationKey } from "../../model/catalog.js";
import { dependencyGraph } from "../../model/dependencies.js";
import { components } from "../../model/graph.js";
import { definitionOf, type Expr, type Holder, type Link, type Role } from "../../model/model.js";
import { foldTerm } from "../../model/terms.js";
import { memberText, nameText } from "./names.js";

/** One way to hold a relation. Each part is sorted text, so that equal ways read alike however they were written. */
export interface Way {
  /** What the subject must hold: roles given here, and what holds one link away. */
  readonly needs: readonly string[];
  readonly conditions: readonly string[];
  /** Any of these takes it away. */
  readonly unless: readonly Way[];
  readonly text: string;
}

/** Multiplied out, an `allOf` of long unions has millions of ways. Past this, its terms stay in brackets. */
const MOST_PRODUCTS = 64;
/** Past this, a relation is named and not spelt out again in each that uses it. It has lines of its own. */
const LONGEST_SPELLING = 10_000;
const UNSPELT = " however held";

/**
 * The ways to hold each relation, by `relationKey`. They stop at links and usersets, which lead to relations with ways
 * of their own. So they are finite, and two policies with the same ways and holders give the same answers.
 */
export function waysOf(catalog: Catalog): Map<string, Way[]> {
  const graph = dependencyGraph(catalog);
  const known = new Map<string, Way[]>();

  function ofRelation(type: string, name: string): Way[] {
    const ways = known.get(relationKey(type, name));
    const isLong = (all: Way[]): boolean =>
      all.reduce((sum, way) => sum + (partsOf(way).length > 1 ? way.text.length : 0), 0) > LONGEST_SPELLING;
    return ways && !isLong(ways) ? ways : [needing(memberText({ type, name }) + UNSPELT)];
  }

  function of(expr: Expr, type: string): Way[] {
    return foldTerm<Way[]>(expr, {
      relation: (term) => ofRelation(type, term.name),
      condition: (term) => [way([], [nameText(term.name)], [])],
      assigned: (term) => {
        const { holders } = catalog.relation(type, term.name) as Role | Link;
        const given = holders.length > 0 ? [needing(memberText({ type, name: term.name }) + carried(holders))] : [];
        return fewest([...given, ...catalog.includers(type, term.name).flatMap(({ name }) => ofRelation(type, name))]);
      },
      through: ({ link, name }) =>
        catalog.linkTargets(type, link, name).map((target) => {
          const holders = (catalog.relation(type, link) as Link).holders.filter((one) => one.type === target);
          return needing(`${memberText({ type: target, name })} on ${nameText(link)}${carried(holders)}`);
        }),
      anyOf: (terms) => fewest(terms.flat()),
      allOf: product,
      except: (kept, removed) => product([kept, [way([], [], removed)]]),
    });
  }

  // Each group comes after all that it uses. Within one, relations lead back to each other, and so are only named.
  const local = (key: string): string[] => graph.get(key)!.flatMap(({ on, local }) => (local ? on : []));
  for (const group of components(graph.keys(), local)) {
    const found = group.map((key) => {
      const [type, name] = key.split("#") as [string, string];
      return of(definitionOf(catalog.relation(type, name)!), type);
    });
    group.forEach((key, position) => known.set(key, found[position]!));
  }
  return known;
}

/** Whether one role, or one thing that holds a link away, is all that it takes. */
export function isSimple({ needs, text }: Way): boolean {
  return needs[0] === text && !text.endsWith(UNSPELT);
}

/** What follows the thing granted: ` if a and b unless c or d`. */
export function provisoText({ conditions, unless }: Omit<Way, "text">): string {
  const clause = (word: string, items: readonly string[], joint: string): string =>
    items.length > 0 ? ` ${word} ${items.join(joint)}` : "";
  return clause("if", conditions, " and ") + clause("unless", unless.map(bracketed), " or ");
}

/** The conditions of which a fact must carry one. */
function carried(holders: readonly Holder[]): string {
  const names = holders.map(({ condition }) => condition);
  return names.includes(undefined) ? "" : ` [${sorted((names as string[]).map(nameText)).join(" or ")}]`;
}

function way(needs: readonly string[], conditions: readonly string[], unless: readonly Way[]): Way {
  const parts = { needs: sorted(needs), conditions: sorted(conditions), unless: fewest(unless) };
  return {
    ...parts,
    text: [...parts.needs, ...parts.conditions].join(" & ") + provisoText({ ...parts, conditions: [] }),
  };
}

function needing(text: string): Way {
  return { needs: [text], conditions: [], unless: [], text };
}

function partsOf({ needs, conditions, unless }: Way): string[] {
  return [...needs, ...conditions, ...unless.map(({ text }) => `unless ${text}`)];
}

function bracketed(one: Way): string {
  return partsOf(one).length > 1 ? `(${one.text})` : one.text;
}

function implies(one: Way, other: Way): boolean {
  const parts = partsOf(one);
  return partsOf(other).every((part) => parts.includes(part));
}

function product(factors: readonly Way[][]): Way[] {
  const sizes = factors.map(({ length }) => length);
  const isLarge = sizes.reduce((total, size) => total * size) > Math.max(MOST_PRODUCTS, ...sizes);
  const inBrackets = (ways: Way[]): Way[] =>
    ways.length > 1 ? [needing(`(${ways.map(bracketed).sort().join(" or ")})`)] : ways;
  const all = (isLarge ? factors.map(inBrackets) : factors).reduce((lefts, rights) =>
    lefts.flatMap((left) =>
      rights.map((right) =>
        way(
          [...left.needs, ...right.needs],
          [...left.conditions, ...right.conditions],
          [...left.unless, ...right.unless],
        ),
      ),
    ),
  );
  return fewest(all.filter((one) => !one.unless.some((exception) => implies(one, exception))));
}

/** In order, once each, and without those that ask for all that another does and more. */
function fewest(ways: readonly Way[]): Way[] {
  const byText = new Map(ways.map((one) => [one.text, one]));
  const all = sorted([...byText.keys()]).map((text) => byText.get(text)!);
  return all.filter((one) => partsOf(one).length === 1 || !all.some((other) => other !== one && implies(one, other)));
}

function sorted(texts: readonly string[]): string[] {
  return [...new Set(texts)].sort();
}
