import { Unanswerable } from "./helpers/helpers.js";
import { matches } from "./helpers/wildcards.js";
import { schemaProblem } from "./conform.js";
import type { Located, Named } from "./model.js";
import { type Problem, problemText } from "./problem.js";
import type { Schema } from "./schema.js";
import { quote, suggest } from "./suggest.js";

export type Statement = {
  readonly effect: "allow" | "deny";
  readonly actions: readonly string[];
  readonly resources: readonly string[];
};

export interface StatementsDef extends Located {
  /** The catalogue. When it is empty, any action pattern is taken on trust. */
  readonly actions: readonly string[];
  /** Templates such as `workspace:{name}`. */
  readonly resources: readonly string[];
  readonly roles: readonly StatementRole[];
}

export interface StatementRole extends Named {
  readonly statements: readonly Statement[];
}

export interface StatementRequest {
  readonly roles?: readonly string[] | null;
  readonly statements?: readonly Statement[] | null;
  readonly action: string;
  readonly resource: string;
}

const PATTERNS: Schema = { kind: "array", items: { kind: "string", format: "pattern" }, nonEmpty: true };

/** Closed, because a key that we ignored could be one that was meant to narrow an allow. */
export const STATEMENT_SCHEMA: Schema = {
  kind: "object",
  closed: true,
  fields: [
    {
      name: "effect",
      schema: { kind: "union", members: ["allow", "deny"].map((value) => ({ kind: "literal", value })) },
    },
    { name: "actions", schema: PATTERNS },
    { name: "resources", schema: PATTERNS },
  ],
};

/** Some statement must allow, and none may deny. */
export function statementsAllow(
  request: StatementRequest,
  statementsOf: (role: string) => readonly Statement[] | undefined,
): boolean {
  const brought = request.statements ?? [];
  const problem = schemaProblem(brought, { kind: "array", items: STATEMENT_SCHEMA }, []);
  if (problem) throw new Unanswerable(`statements${problemText(problem)}`);
  const applying = [...(request.roles ?? []).flatMap((role) => statementsOf(role) ?? []), ...brought].filter(
    ({ actions, resources }) =>
      actions.some((pattern) => matches(pattern, request.action)) &&
      resources.some((pattern) => matches(pattern, request.resource)),
  );
  return applying.length > 0 && applying.every(({ effect }) => effect === "allow");
}

/** Action patterns that match nothing in the catalogue. In a deny, such a slip leaves the action allowed. */
export function idlePatterns(catalogue: readonly string[], { actions }: Statement): Problem[] {
  return actions.flatMap((pattern, position) =>
    catalogue.length === 0 || catalogue.includes(pattern) || catalogue.some((action) => matches(pattern, action))
      ? []
      : {
          path: ["actions", position],
          message: `${quote(pattern)} matches no action in the catalogue.`,
          hint: suggest(pattern, catalogue),
        },
  );
}
