import { matches } from "../model/builtins/wildcards.js";
import { Catalog } from "../model/catalog.js";
import {
  definitionOf,
  type Expr,
  isCheckable,
  leavesOf,
  type Model,
  type Named,
  type Relation,
} from "../model/model.js";
import type { StatementRole, StatementsDef } from "../model/statements.js";

/**
 * What a role gives. `direct`: the permission names the role. `inherited`: it comes through another role, another
 * permission or a link. `conditional`: the role counts, and more must hold, or an exception may apply.
 */
export type Cell = "direct" | "inherited" | "conditional" | null;

export interface Heading {
  readonly name: string;
  readonly description?: string;
}

export interface Matrix {
  /** The type whose permissions, or included roles, are the columns. `statements` for a policy's statement roles. */
  readonly title: string;
  readonly columns: readonly Heading[];
  /** A role of a linked type is named `type.role`. */
  readonly rows: readonly (Heading & { readonly cells: readonly Cell[] })[];
}

const [NO, CONDITIONAL, OUTRIGHT] = [0, 1, 2];

export function matricesOf(model: Model): Matrix[] {
  const catalog = new Catalog(model);
  const roles = model.types.flatMap(({ name: type, relations }) =>
    relations
      .filter((relation) => relation.kind !== "permission" && isCheckable(relation))
      .map((role) => ({ type, role, strength: strengthsOf(catalog, type, role) })),
  );
  const tables = model.types.flatMap(({ name: type, relations }): Matrix[] => {
    const permissions = relations.filter(({ kind }) => kind === "permission");
    // A type with no permissions of its own is asked about by its roles.
    const columns = permissions.length > 0 ? permissions : relations.filter(isCheckable);
    const rows = roles.flatMap(({ type: owner, role, strength }) => {
      const cells = columns.map((column): Cell => {
        const value = strength(type, column.name, owner === type);
        return value === NO
          ? null
          : value === CONDITIONAL
            ? "conditional"
            : owner === type && names(column, role)
              ? "direct"
              : "inherited";
      });
      return owner === type || cells.some(Boolean)
        ? {
            name: owner === type ? role.name : `${owner}.${role.name}`,
            description: role.description,
            cells,
            isOwn: owner === type,
          }
        : [];
    });
    const ordered = rows
      .toSorted((a, b) => Number(b.isOwn) - Number(a.isOwn))
      .map(({ name, description, cells }) => ({ name, description, cells }));
    return ordered.length > 0 ? [{ title: type, columns: columns.map(heading), rows: ordered }] : [];
  });
  return model.statements ? [...tables, statementMatrix(model.statements)] : tables;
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

/** How far holding just this role goes, on its own resource (`here`) or on one that links lead from. */
function strengthsOf(
  catalog: Catalog,
  roleType: string,
  role: Relation,
): (type: string, name: string, here: boolean) => number {
  const known = new Map<string, { type: string; name: string; here: boolean; value: number }>();
  const own =
    role.kind !== "permission" && role.holders.length > 0 && role.holders.every(({ condition }) => condition)
      ? CONDITIONAL
      : OUTRIGHT;

  function read(type: string, name: string, here: boolean): number {
    const key = `${here} ${type}#${name}`;
    if (!known.has(key)) known.set(key, { type, name, here, value: NO });
    return known.get(key)!.value;
  }

  function evaluate(expr: Expr, type: string, here: boolean): number {
    const inner = (term: Expr): number => evaluate(term, type, here);
    switch (expr.kind) {
      case "condition":
        return NO;
      case "relation":
        return read(type, expr.name, here);
      case "assigned":
        return Math.max(
          here && expr.name === role.name ? own : NO,
          ...catalog.includers(type, expr.name).map(({ name }) => read(type, name, here)),
        );
      case "through":
        return here
          ? NO
          : Math.max(
              NO,
              ...catalog
                .linkTargets(type, expr.link, expr.name)
                .flatMap((target) => [read(target, expr.name, false), read(target, expr.name, target === roleType)]),
            );
      case "anyOf":
        return Math.max(NO, ...expr.terms.map(inner));
      case "allOf": {
        const values = expr.terms.map(inner);
        return Math.max(Math.min(...values), Math.min(CONDITIONAL, Math.max(...values)));
      }
      case "except":
        return Math.min(CONDITIONAL, inner(expr.kept));
    }
  }

  return (type, name, here) => {
    const size = known.size;
    read(type, name, here);
    for (let changed = known.size > size; changed;) {
      changed = false;
      for (const entry of known.values()) {
        const value = evaluate(definitionOf(catalog.relation(entry.type, entry.name)!), entry.type, entry.here);
        changed ||= value > entry.value;
        entry.value = value;
      }
    }
    return read(type, name, here);
  };
}

/** A cell is conditional when it depends on the resource. */
function statementMatrix({ actions, roles }: StatementsDef): Matrix {
  const columns =
    actions.length > 0
      ? actions
      : [...new Set(roles.flatMap(({ statements }) => statements.flatMap((statement) => statement.actions)))];
  const cell = ({ statements }: StatementRole, action: string): Cell => {
    const [allowed, denied] = ["allow", "deny"].map((effect) =>
      statements
        .filter((one) => one.effect === effect && one.actions.some((pattern) => matches(pattern, action)))
        .flatMap(({ resources }) => resources),
    ) as [string[], string[]];
    if (allowed.length === 0 || denied.includes("*")) return null;
    return allowed.includes("*") && denied.length === 0 ? "direct" : "conditional";
  };
  return {
    title: "statements",
    columns: columns.map((name) => ({ name })),
    rows: roles.map((role) => ({ ...heading(role), cells: columns.map((action) => cell(role, action)) })),
  };
}
