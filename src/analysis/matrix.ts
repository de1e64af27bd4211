import { matches } from "../model/helpers/wildcards.js";
import { Catalog } from "../model/catalog.js";
import { isCheckable, type Link, type Model, type Named, type TypeDef } from "../model/model.js";
import { type Progress, QUIET } from "../model/progress.js";
import type { StatementRole, StatementsDef } from "../model/statements.js";
import { Uses } from "../model/uses.js";
import { type Route, Routes, type Step } from "./matrix/routes.js";
import { HELPED, Judge, POSSIBLE, type Premise, type Standings, SURE } from "./matrix/standing.js";
import { gridOf } from "./matrix/view.js";
import { covers, overlap } from "./patterns.js";

/**
 * What a role gives. `direct`: the permission names the role. `inherited`: it comes through another role, another
 * permission or a link. `conditional`: the role counts, and more must hold, or an exception may apply.
 */
export type Mark = "direct" | "inherited" | "conditional";
export type Cell = Mark | null;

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

/** A matrix without its blanks, of which a catalogue has tens of millions. */
export interface Table extends Omit<Matrix, "rows"> {
  readonly rows: readonly Marks[];
}

interface Marks extends Omit<Row, "cells"> {
  /** The role's name, without the links that lead to it. */
  readonly own: string;
  /** By the position of the column, ascending. */
  readonly marks: ReadonlyMap<number, Mark>;
}

export const RECURS = { sign: "+", meaning: "the same further along links that recur" };

/** Links that lead to each other can make more paths than anyone could read. */
const MOST_ROUTES = 100;

export function truncationNote({ title }: Pick<Matrix, "title">): string {
  return `Only the ${MOST_ROUTES} shortest paths of links from ${title} are shown. Roles further away may give more.`;
}

export function rowLabel({ name, recurs }: Omit<Row, "cells">): string {
  return recurs ? `${name} ${RECURS.sign}` : name;
}

export function matricesOf(model: Model): Matrix[] {
  return tablesOf(model).map(gridOf);
}

/** Every table that has rows, or the one with this title. Rows that the pattern `role` cannot match may be left out. */
export function tablesOf(model: Model, only?: string, progress: Progress = QUIET, role = "*"): Table[] {
  const tables = new Tables(new Catalog(model), progress, role);
  const ofTypes = model.types.flatMap((type) => ((only ?? type.name) === type.name ? tables.of(type) : []));
  const ofStatements =
    model.statements && (only ?? "statements") === "statements" ? [statementTable(model.statements)] : [];
  return [...ofTypes.filter(({ rows }) => rows.length > 0), ...ofStatements];
}

/** The rows of one route. */
interface Block {
  readonly route: Route;
  readonly rows: readonly Marks[];
  /** Equal for two routes that end alike, and so go on alike. */
  readonly key: string;
  readonly before?: Block;
}

class Tables {
  readonly #judge: Judge;
  readonly #routes: Routes;
  readonly #roles: string;
  readonly #uses: ReadonlyMap<string, Uses>;
  /** By the last steps of a route, which many routes share, and then by the position of the premise. */
  readonly #tails = new Map<string, Standings[]>();

  constructor(
    private readonly catalog: Catalog,
    private readonly progress: Progress,
    role: string,
  ) {
    // A row's name may start with a path of links, and then the role's own name does not tell whether it matches.
    const [head = ""] = role.split(/[*?]/);
    const links = catalog.model.types.flatMap(({ relations }) => relations.filter(({ kind }) => kind === "link"));
    this.#roles = links.some(({ name }) => name.startsWith(head) || head.startsWith(name)) ? "*" : role;
    this.#uses = new Map([...catalog.types.keys()].map((type) => [type, new Uses(catalog, type)]));
    this.#judge = new Judge(catalog, this.#uses);
    this.#routes = new Routes(catalog);
  }

  of({ name: type, relations }: TypeDef): Table {
    const permissions = relations.filter(({ kind }) => kind === "permission");
    // A type with no permissions of its own is asked about by its roles.
    const columns = permissions.length > 0 ? permissions : relations.filter(isCheckable);
    const places = new Map(columns.map(({ name }, position) => [name, position]));
    const blockOf = (route: Route, before?: Block): Block => {
      const premises = this.#premises(route.type);
      const all = this.#standings(type, route.via, premises).map((standings, position) =>
        this.#row(type, places, route.via, premises[position]!, standings),
      );
      const key = JSON.stringify([route.via.at(-1), route.asked, all.map(({ marks }) => [...marks].join())]);
      const isOwnRole = ({ name }: Marks): boolean => !before && this.catalog.relation(type, name) !== undefined;
      return { route, rows: all.filter((row) => isOwnRole(row) || row.marks.size > 0), key, before };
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
        ? block.rows.map((row): Marks => ({ ...row, recurs: true }))
        : block.rows,
    );
    return { title: type, columns: columns.map(heading), rows, ...(truncated && { truncated }) };
  }

  #premises(type: string): Premise[] {
    const { model } = this.catalog;
    const { relations, customRoles } = model.types.find(({ name }) => name === type)!;
    return [
      ...relations.flatMap((role) =>
        role.kind !== "permission" && isCheckable(role) && matches(this.#roles, role.name)
          ? { kind: "role" as const, role }
          : [],
      ),
      ...(customRoles ? [{ kind: "custom" as const }] : []),
      ...(model.conditions ? [{ kind: "anyone" as const }] : []),
    ];
  }

  #row(
    type: string,
    places: ReadonlyMap<string, number>,
    via: readonly Step[],
    premise: Premise,
    standings: Standings,
  ): Marks {
    const named = via.length === 0 && premise.kind === "role" ? this.#naming(type, premise.role.name) : undefined;
    const marks: [number, Mark][] = [];
    for (const [column, standing] of standings) {
      if (!(places.has(column) && standing & HELPED && standing & POSSIBLE)) continue;
      marks.push([
        places.get(column)!,
        !(standing & SURE) ? "conditional" : named?.has(column) ? "direct" : "inherited",
      ]);
    }
    marks.sort(([left], [right]) => left - right);
    const { name: own, description } = premise.kind === "role" ? premise.role : PREMISES[premise.kind];
    const path = via.map((step, position) => this.#stepText(via[position - 1]?.type ?? type, step));
    return { name: [...path, own].join("."), own, description, marks: new Map(marks), ...(via.length > 0 && { via }) };
  }

  /** The role, and the relations that name it among what gives them. */
  #naming(type: string, role: string): Set<string> {
    const uses = this.#uses.get(type)!;
    const all = [...uses.ofRelation(role), ...uses.ofAssigned(role)];
    return new Set([role, ...all.flatMap(({ by, isNamed, isRemoved }) => (isNamed && !isRemoved ? by : []))]);
  }

  #standings(type: string, [step, ...rest]: readonly Step[], premises: readonly Premise[]): Standings[] {
    const key = JSON.stringify([step?.type, rest]);
    if (step && !this.#tails.has(key)) this.#tails.set(key, this.#standings(step.type, rest, premises));
    const tail = this.#tails.get(key);
    return premises.map((premise, position) => {
      this.progress(`working out the roles for ${type}`, position, premises.length);
      const next = step && { ...step, standings: tail![position]! };
      return this.#judge.standings(type, { premise, isHere: !step, next });
    });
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

/** With no catalogue, the columns are the patterns themselves. A cell is conditional when only some of one is allowed. */
function statementTable({ actions, roles }: StatementsDef): Table {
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
    rows: roles.map((role) => {
      const cells = [...columns.map((action) => cell(role, action)).entries()];
      return {
        ...heading(role),
        own: role.name,
        marks: new Map(cells.filter((one): one is [number, Mark] => one[1] !== null)),
      };
    }),
  };
}
