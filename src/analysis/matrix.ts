import { matches } from "../model/helpers/wildcards.js";
import { Catalog } from "../model/catalog.js";
import {
  definitionOf,
  isCheckable,
  leavesOf,
  type Link,
  type Model,
  type Named,
  type Relation,
  type TypeDef,
} from "../model/model.js";
import type { StatementRole, StatementsDef } from "../model/statements.js";
import { type Route, Routes, type Step } from "./matrix/routes.js";
import { HELPED, Judge, POSSIBLE, type Premise, type Standings, SURE } from "./matrix/standing.js";
import { covers, overlap } from "./patterns.js";

/**
 * What a role gives. `direct`: the permission names the role. `inherited`: it comes through another role, another
 * permission or a link. `conditional`: the role counts, and more must hold, or an exception may apply.
 */
export type Cell = "direct" | "inherited" | "conditional" | null;

export interface Heading {
  readonly name: string;
  readonly description?: string;
}

/** A role held on a linked resource is named by the links that lead there: `parent.org.admin`. */
export interface Row extends Heading {
  readonly cells: readonly Cell[];
  readonly via?: readonly Step[];
  /** The row also stands for paths that go round a loop of links again. */
  readonly recurs?: true;
}

export interface Matrix {
  /** The type whose permissions, or included roles, are the columns. `statements` for a policy's statement roles. */
  readonly title: string;
  readonly columns: readonly Heading[];
  readonly rows: readonly Row[];
  /** There were too many paths of links, and the longest have no rows. */
  readonly truncated?: true;
}

export const RECURS = { sign: "+", meaning: "the same further along links that recur" };

/** Links that lead to each other can make more paths than anyone could read. */
const MOST_ROUTES = 100;

export function truncationNote({ title }: Matrix): string {
  return `Only the ${MOST_ROUTES} shortest paths of links from ${title} are shown. Roles further away may give more.`;
}

export function rowLabel({ name, recurs }: Row): string {
  return recurs ? `${name} ${RECURS.sign}` : name;
}

export function matricesOf(model: Model): Matrix[] {
  const tables = new Tables(new Catalog(model));
  const ofTypes = model.types.map((type) => tables.of(type)).filter(({ rows }) => rows.length > 0);
  return model.statements ? [...ofTypes, statementMatrix(model.statements)] : ofTypes;
}

/** The rows of one route. */
interface Block {
  readonly route: Route;
  readonly rows: readonly Row[];
  /** Equal for two routes that end alike, and so go on alike. */
  readonly key: string;
  readonly before?: Block;
}

class Tables {
  readonly #judge: Judge;
  readonly #routes: Routes;

  constructor(private readonly catalog: Catalog) {
    this.#judge = new Judge(catalog);
    this.#routes = new Routes(catalog);
  }

  of({ name: type, relations }: TypeDef): Matrix {
    const permissions = relations.filter(({ kind }) => kind === "permission");
    // A type with no permissions of its own is asked about by its roles.
    const columns = permissions.length > 0 ? permissions : relations.filter(isCheckable);
    const blockOf = (route: Route, before?: Block): Block => {
      const all = this.#premises(route.type).map((premise) => this.#row(type, columns, route.via, premise));
      const key = JSON.stringify([route.via.at(-1), route.asked, all.map(({ cells }) => cells)]);
      const isOwnRole = ({ name }: Row): boolean => !before && this.catalog.relation(type, name) !== undefined;
      return { route, rows: all.filter((row) => isOwnRole(row) || row.cells.some(Boolean)), key, before };
    };
    const blocks = [blockOf({ via: [], type, asked: columns.map(({ name }) => [name]) })];
    const looping = new Set<Block>();
    let truncated = false;
    for (const before of blocks) {
      for (const route of truncated ? [] : this.#routes.onward(before.route)) {
        const block = blockOf(route, before);
        const earlier = lineage(before).find(({ key }) => key === block.key);
        if (earlier) looping.add(earlier);
        else if (blocks.length <= MOST_ROUTES) blocks.push(block);
        else truncated = true;
      }
    }
    const rows = blocks.flatMap((block) =>
      lineage(block).some((one) => looping.has(one))
        ? block.rows.map((row): Row => ({ ...row, recurs: true }))
        : block.rows,
    );
    return { title: type, columns: columns.map(heading), rows, ...(truncated && { truncated }) };
  }

  #premises(type: string): Premise[] {
    const { model } = this.catalog;
    const { relations, customRoles } = model.types.find(({ name }) => name === type)!;
    return [
      ...relations.flatMap((role) =>
        role.kind !== "permission" && isCheckable(role) ? { kind: "role" as const, role } : [],
      ),
      ...(customRoles ? [{ kind: "custom" as const }] : []),
      ...(model.conditions ? [{ kind: "anyone" as const }] : []),
    ];
  }

  #row(type: string, columns: readonly Relation[], via: readonly Step[], premise: Premise): Row {
    const standings = this.#standings(type, via, premise);
    const cells = columns.map((column): Cell => {
      const standing = standings.get(column.name)!;
      if (!(standing & HELPED && standing & POSSIBLE)) return null;
      if (!(standing & SURE)) return "conditional";
      return via.length === 0 && premise.kind === "role" && names(column, premise.role) ? "direct" : "inherited";
    });
    const { name, description } = premise.kind === "role" ? premise.role : PREMISES[premise.kind];
    const path = via.map((step, position) => this.#stepText(via[position - 1]?.type ?? type, step));
    return { name: [...path, name].join("."), description, cells, ...(via.length > 0 && { via }) };
  }

  #standings(type: string, [step, ...rest]: readonly Step[], premise: Premise): Standings {
    const next = step && { ...step, standings: this.#standings(step.type, rest, premise) };
    return this.#judge.standings(type, { premise, isHere: !step, next });
  }

  #stepText(from: string, { link, type }: Step): string {
    const { holders } = this.catalog.relation(from, link) as Link;
    return holders.every((holder) => holder.type === type) ? link : `${link}(${type})`;
  }
}

const PREMISES: Record<"custom" | "anyone", Heading> = {
  custom: { name: "(custom role)", description: "A role made at run time gives the permissions that it lists." },
  anyone: { name: "(anyone)", description: "A condition alone may allow, with no role." },
};

function lineage(block: Block | undefined): Block[] {
  return block ? [block, ...lineage(block.before)] : [];
}

function heading({ name, description }: Named): Heading {
  return { name, description };
}

function names(column: Relation, role: Relation): boolean {
  return (
    column === role ||
    leavesOf(definitionOf(column)).some(
      ({ leaf, removed }) =>
        !removed && leaf.kind !== "through" && leaf.kind !== "condition" && leaf.name === role.name,
    )
  );
}

/** With no catalogue, the columns are the patterns themselves. A cell is conditional when only some of one is allowed. */
function statementMatrix({ actions, roles }: StatementsDef): Matrix {
  const isCatalogue = actions.length > 0;
  const columns = isCatalogue
    ? actions
    : [...new Set(roles.flatMap(({ statements }) => statements.flatMap((statement) => statement.actions)))];
  const [wholly, partly] = isCatalogue ? [matches, matches] : [covers, overlap];
  const cell = ({ statements }: StatementRole, action: string): Cell => {
    const resources = (effect: string, applies: typeof covers): string[] =>
      statements.flatMap((one) =>
        one.effect === effect && one.actions.some((pattern) => applies(pattern, action)) ? one.resources : [],
      );
    const denied = resources("deny", wholly);
    if (resources("allow", partly).every((allowed) => denied.some((pattern) => covers(pattern, allowed)))) return null;
    const isEverywhere = resources("allow", wholly).some((pattern) => covers(pattern, "*"));
    return isEverywhere && resources("deny", partly).length === 0 ? "direct" : "conditional";
  };
  return {
    title: "statements",
    columns: columns.map((name) => ({ name })),
    rows: roles.map((role) => ({ ...heading(role), cells: columns.map((action) => cell(role, action)) })),
  };
}
