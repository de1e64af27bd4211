import { schemaProblem } from "./conform.js";
import { isRecord, jsonProblem, kindOf } from "./json.js";
import { LIMITS } from "./limits.js";
import type { Model } from "./model.js";
import { idProblem } from "./names.js";
import { type Problem, under } from "./problem.js";
import type { Schema } from "./schema.js";
import { idlePatterns, type Statement, STATEMENT_SCHEMA } from "./statements.js";
import { quote } from "./suggest.js";

/** A role that is made at run time, and stored beside the facts. */
export type RoleDocument = {
  readonly $schema?: string;
  readonly statements: readonly {
    readonly effect: string;
    readonly actions: readonly string[];
    readonly resources: readonly string[];
  }[];
};

/** By name. In a write, null deletes the role. */
export type CustomRoles = Readonly<Record<string, RoleDocument | null>>;

/** What is kept of a document. */
export type CustomRole = { readonly statements: readonly Statement[] };

const DOCUMENT_SCHEMA: Schema = {
  kind: "object",
  closed: true,
  fields: [
    { name: "$schema", schema: { kind: "string" }, optional: true },
    { name: "statements", schema: { kind: "array", items: STATEMENT_SCHEMA, nonEmpty: true } },
  ],
};

export interface ReadRoles {
  readonly roles: Map<string, CustomRole | null>;
  readonly problems: Problem[];
  readonly warnings: Problem[];
}

/** Paths start at `roles`. */
export function readCustomRoles(model: Model, given: unknown = {}): ReadRoles {
  const read: ReadRoles = { roles: new Map(), problems: [], warnings: [] };
  if (!isRecord(given))
    read.problems.push({ path: ["roles"], message: `Expected role documents by name, but got ${kindOf(given)}.` });
  for (const [name, document] of isRecord(given) ? Object.entries(given) : []) {
    const problem =
      idProblem(name) ?? nameProblem(model, name) ?? (document === null ? undefined : documentProblem(document));
    if (problem) {
      read.problems.push(under(["roles", name], problem));
      continue;
    }
    const role = document === null ? null : { statements: structuredClone((document as CustomRole).statements) };
    read.roles.set(name, role);
    role?.statements.forEach((statement, position) => {
      for (const idle of idlePatterns(model.statements!.actions, statement))
        read.warnings.push(under(["roles", name, "statements", position], idle));
    });
  }
  return read;
}

function nameProblem({ name: policy, statements }: Model, name: string): Problem | undefined {
  if (!statements) return { path: [], message: `The policy ${policy} takes no custom roles.` };
  if (!statements.roles.some((role) => role.name === name)) return undefined;
  return {
    path: [],
    message: `${quote(name)} is declared in the policy, so it cannot be stored.`,
    hint: "Choose another name.",
  };
}

function documentProblem(document: unknown): Problem | undefined {
  const problem = jsonProblem(document) ?? schemaProblem(document, DOCUMENT_SCHEMA, []);
  if (problem || JSON.stringify(document).length <= LIMITS.roleDocumentLength) return problem;
  return { path: [], message: `The document is longer than the limit of ${LIMITS.roleDocumentLength} characters.` };
}
