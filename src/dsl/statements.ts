import type { CustomRole } from "../model/custom-roles.js";
import { type Statement as PlainStatement, statementsAllow } from "../model/statements.js";
import type { Marked } from "./formats.js";
import { here, type Site } from "./site.js";

export const STATEMENTS = Symbol.for("rolesmith.statements");

export type Statement = PlainStatement & Marked<"statement">;

export interface StatementRequest {
  /** Declared or stored roles. An unknown name grants nothing. */
  readonly roles?: readonly string[] | null;
  /** More statements, for this request alone. */
  readonly statements?: readonly Statement[] | null;
  readonly action: string;
  readonly resource: string;
}

export interface StatementsOptions {
  /** The catalogue. An action pattern that matches none of these gets a warning. */
  readonly actions?: readonly string[];
  /** Templates of the resources' names, such as `workspace:{name}`. */
  readonly resources?: readonly string[];
  readonly roles?: Readonly<Record<string, readonly Statement[]>>;
}

interface StatementsDraft {
  readonly options: StatementsOptions;
  readonly site: Site;
  /** The custom roles of a case file, while `rolesmith test` calls a function. */
  stored?: ReadonlyMap<string, CustomRole | null>;
}

export interface Statements {
  readonly [STATEMENTS]: StatementsDraft;
  /** For use in a rule or condition. Called as plain JavaScript, it does not see stored roles. */
  allows(request: StatementRequest): boolean;
}

/** Declares roles that are lists of allow and deny statements. */
export function statements(options: StatementsOptions): Statements {
  const roles = new Map(Object.entries(options.roles ?? {}));
  const draft: StatementsDraft = { options, site: here() };
  return {
    [STATEMENTS]: draft,
    allows: (request) => statementsAllow(request, (role) => roles.get(role) ?? draft.stored?.get(role)?.statements),
  };
}

type Patterns = string | readonly string[];

export function allow(actions: Patterns, resources: Patterns): Statement {
  return { effect: "allow", actions: [actions].flat(), resources: [resources].flat() };
}

export function deny(actions: Patterns, resources: Patterns): Statement {
  return { ...allow(actions, resources), effect: "deny" };
}
