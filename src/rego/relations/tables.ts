import { append, type Catalog } from "../../model/catalog.js";
import { relationOfLabel } from "../../model/layout.js";
import { holdersOf, holderText, isStandIn, type Located, type TypeDef } from "../../model/model.js";
import { patternOf } from "./alike.js";
import type { Goals } from "./goals.js";
import type { Goal } from "./plan.js";
import { splitThrough } from "./shapes.js";

/** A set is one in Rego. In JSON it is an object of `true`, which the library reads in the same way. */
export type Datum = string | boolean | readonly string[] | ReadonlySet<string> | ReadonlyMap<string, Datum>;

export interface Row extends Located {
  readonly name: string;
  readonly description?: string;
  readonly datum: Datum;
}

export interface Table extends Located {
  readonly name: string;
  readonly description?: string;
  readonly rows: readonly Row[];
}

/** All that the Rego knows of a policy's relations. docs/generated-rego.md describes it. */
export interface Tables {
  readonly types: readonly Table[];
  readonly catalogues: readonly Table[];
}

/** No relation's name has a bracket. */
export const [CUSTOM_ROW, CATALOGUE_ROW] = ["[custom roles]", "[catalogue]"];

/** How one type's keys are read. */
type Keyed = ReturnType<typeof patternOf> & { readonly grants: string };

export function tablesOf(catalog: Catalog, goals: Goals): Tables {
  const goalsOf = (type: string, areKeys: boolean): Goal[] =>
    [...goals.plans.get(type)!.goals.values()].filter((goal) => goals.keys.has(goal) === areKeys);
  const catalogues = new Map<string, Table>();
  const keyed = new Map<string, Keyed>();
  for (const { name, at } of catalog.model.types) {
    const keys = goalsOf(name, true);
    if (keys.length === 0) continue;
    const rows = catalogueRows(keys);
    const text = jsonOf(new Map(rows.map((row) => [row.name, row.datum])));
    if (!catalogues.has(text)) catalogues.set(text, { name, at, rows });
    keyed.set(name, { grants: catalogues.get(text)!.name, ...patternOf(keys[0]!) });
  }

  /** A link that a type lacks leads nowhere from it, unless strays count. */
  function readsAlike(own: Keyed, type: string, theirs: Keyed): boolean {
    const isIdle = (link: string): boolean => !goals.hasExcept && !catalog.relation(type, relationOfLabel(link));
    return JSON.stringify({ ...own, through: own.through.filter((link) => !isIdle(link)) }) === JSON.stringify(theirs);
  }
  function catalogueRow(own: Keyed): Row {
    const alike = [...keyed].flatMap(([type, theirs]) => (readsAlike(own, type, theirs) ? type : []));
    return { name: CATALOGUE_ROW, datum: fields({ ...own, same_on: asSet(alike) }) };
  }

  const types = catalog.model.types.map((type): Table => {
    const { name, description, at } = type;
    const rows = [...goalsOf(name, false).map(relationRow), ...customRows(type)];
    return { name, description, at, rows: keyed.has(name) ? [...rows, catalogueRow(keyed.get(name)!)] : rows };
  });
  return { types, catalogues: [...catalogues.values()] };
}

export function jsonOf(datum: Datum): string {
  if (!(datum instanceof Set || datum instanceof Map)) return JSON.stringify(datum);
  const members = [...datum.entries()].map(
    ([key, value]: [string, Datum]) => `${JSON.stringify(key)}:${datum instanceof Set ? true : jsonOf(value)}`,
  );
  return `{${members.join(",")}}`;
}

function fields(given: Record<string, Datum | undefined>): ReadonlyMap<string, Datum> {
  return new Map(Object.entries(given).filter((entry): entry is [string, Datum] => entry[1] !== undefined));
}

function unlessEmpty<Found extends Datum>(
  names: readonly string[] | undefined,
  as: (names: readonly string[]) => Found,
) {
  return names?.length ? as(names) : undefined;
}

const asList = (names: readonly string[]): readonly string[] => names;
const asSet = (names: readonly string[]): ReadonlySet<string> => new Set(names);

function byLink(through: readonly string[]): ReadonlyMap<string, Datum> {
  const names = new Map<string, string[]>();
  for (const [mark, name] of through.map(splitThrough)) append(names, mark, name);
  return names;
}

function meaningOf({ ways, gate }: Goal): Record<string, Datum | undefined> {
  return {
    roles: ways.custom?.length ? asSet(ways.roles ?? []) : unlessEmpty(ways.roles, asSet),
    custom: unlessEmpty(ways.custom, asSet),
    everyone: unlessEmpty(ways.everyone, () => true),
    links: unlessEmpty(ways.links, asSet),
    through: unlessEmpty(ways.through, byLink),
    any: unlessEmpty(ways.relations, asList),
    or_when: unlessEmpty(ways.conditions, asList),
    all: gate?.all,
    when: unlessEmpty(gate?.when, asList),
    except: unlessEmpty(gate?.except, asList),
  };
}

function relationRow(goal: Goal): Row {
  const { name, relation, ways } = goal;
  const holders = relation && relation.kind !== "permission" ? asSet(relation.holders.map(holderText)) : undefined;
  const strays = unlessEmpty(ways.also, asList);
  const datum =
    relation?.kind === "link"
      ? fields({ points_to: holders, ...(relation.asRole && { links: asSet(ways.links ?? []), strays }) })
      : fields({ holders, ...meaningOf(goal), strays });
  return { name, description: relation?.description, at: relation?.at, datum };
}

function customRows({ relations, customRoles }: TypeDef): Row[] {
  const standIn = relations.find(isStandIn);
  if (!standIn || !customRoles) return [];
  const holders = asSet(holdersOf(standIn).map(holderText));
  return [{ name: CUSTOM_ROW, at: standIn.at, datum: fields({ named: customRoles, holders }) }];
}

/** A key that the same roles grant as an earlier one names that key. */
function catalogueRows(keys: readonly Goal[]): Row[] {
  const firsts = new Map<string, string>();
  return keys.map(({ name, relation, ways: { roles = [] } }) => {
    const text = roles.toSorted().join("");
    const first = roles.length > 1 ? firsts.get(text) : undefined;
    if (!firsts.has(text)) firsts.set(text, name);
    return { name, description: relation!.description, datum: first ?? asSet(roles) };
  });
}
