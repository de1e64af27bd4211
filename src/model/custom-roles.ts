import { namesCustomRole } from "./catalog.js";
import { schemaProblem } from "./conform.js";
import { isRecord, jsonProblem, kindOf } from "./json.js";
import { LIMITS } from "./limits.js";
import { memo } from "./memo.js";
import type { Json, Model } from "./model.js";
import { idProblem } from "./names.js";
import { type Problem, under } from "./problem.js";
import { oneOf, type Schema } from "./schema.js";
import { idlePatterns, type Statement, STATEMENT_SCHEMA } from "./statements.js";
import { quote, suggester } from "./suggest.js";

/** A role that is made at run time, and stored beside the facts. */
export type RoleDocument = StatementsDocument | KeysDocument;

type KeysDocument = {
  readonly title?: string;
  readonly description?: string;
  readonly includedPermissions: readonly string[];
};

type StatementsDocument = {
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
export type CustomRole = {
  readonly statements?: readonly Statement[];
  readonly includedPermissions?: readonly string[];
  /** The stored document, where the Model does not permit it. The other fields then hold only what is safe to apply. */
  readonly stray?: Json;
};

const DOCUMENT_SCHEMA: Schema = {
  kind: "object",
  closed: true,
  fields: [
    { name: "$schema", schema: { kind: "string" }, optional: true },
    { name: "statements", schema: { kind: "array", items: STATEMENT_SCHEMA, nonEmpty: true } },
  ],
};

/** Google's shape. A role that is disabled or deleted there must be left out, so those marks are refused. */
const KEYS_SCHEMA: Schema = {
  kind: "object",
  closed: true,
  fields: [
    ...["name", "title", "description", "etag"].map(
      (name) => ({ name, schema: { kind: "string" }, optional: true }) as const,
    ),
    {
      name: "stage",
      schema: oneOf("ALPHA", "BETA", "GA"),
      optional: true,
    },
    { name: "includedPermissions", schema: { kind: "array", items: { kind: "string" }, nonEmpty: true } },
  ],
};

export interface ReadRoles {
  /** With the strays, which `problems` tells of. */
  readonly roles: Map<string, CustomRole | null>;
  readonly problems: Problem[];
  readonly warnings: Problem[];
}

/** Paths start at `roles`. */
export function readCustomRoles(model: Model, given: unknown = {}): ReadRoles {
  const read: ReadRoles = { roles: new Map(), problems: [], warnings: [] };
  if (!isRecord(given)) {
    read.problems.push({ path: ["roles"], message: `Expected role documents by name, but got ${kindOf(given)}.` });
    return read;
  }
  for (const [name, document] of Object.entries(given)) {
    const keys = keysFor(model, name);
    const problem =
      idProblem(name) ??
      (keys ? undefined : nameProblem(model, name)) ??
      (document === null ? undefined : documentProblem(document, keys));
    if (problem) {
      read.problems.push(under(["roles", name], problem));
      if (!idProblem(name)) read.roles.set(name, document === null ? null : strayRole(document, keys));
      continue;
    }
    const role = structuredClone(document) as CustomRole | null;
    read.roles.set(
      name,
      role && (keys ? { includedPermissions: role.includedPermissions } : { statements: role.statements }),
    );
    role?.statements?.forEach((statement, position) => {
      for (const idle of idlePatterns(model.statements!.actions, statement))
        read.warnings.push(under(["roles", name, "statements", position], idle));
    });
  }
  return read;
}

const DENY_ALL: Statement = { effect: "deny", actions: ["*"], resources: ["*"] };

/** A key that the catalogue lacks grants nothing. A statement that cannot be read may deny anything. */
function strayRole(document: unknown, keys: Keys | undefined): CustomRole {
  const stray = jsonProblem(document) || !isRecord(document) ? {} : (structuredClone(document) as Json);
  const { includedPermissions, statements = includedPermissions && [] } = stray as CustomRole;
  if (keys && !schemaProblem(stray, KEYS_SCHEMA, []))
    return { includedPermissions: includedPermissions!.filter((key) => keys.all.has(key)), stray };
  const denials = (Array.isArray(statements) ? statements : [null]).filter((one) => one?.effect !== "allow");
  return { statements: denials.map((one) => (schemaProblem(one, STATEMENT_SCHEMA, []) ? DENY_ALL : one)), stray };
}

/** The document that a role was read from. */
export function documentOf(role: CustomRole): RoleDocument {
  return (role.stray ?? role) as RoleDocument;
}

interface Keys {
  readonly all: ReadonlySet<string>;
  readonly suggest: (key: string) => string;
}

/** The keys of some of a Model's types, which are given by their names with # between. */
const keysOf = memo(
  ({ types }: Model) =>
    memo((names: string): Keys => {
      const all = new Set(
        types
          .filter(({ name }) => names.split("#").includes(name))
          .flatMap(({ relations }) => relations.flatMap((one) => (one.kind === "role" && one.customKey) || [])),
      );
      return { all, suggest: suggester(all) };
    }),
  new WeakMap(),
);

/** The catalogue keys that a role of this name may list, if it is the kind that facts give. */
function keysFor(model: Model, name: string): Keys | undefined {
  const types = model.types.filter((type) => namesCustomRole(type, name));
  return types.length > 0 ? keysOf(model)(types.map((type) => type.name).join("#")) : undefined;
}

function nameProblem({ name: policy, statements, types }: Model, name: string): Problem | undefined {
  if (!statements) {
    const patterns = [...new Set(types.flatMap((type) => type.customRoles ?? []))];
    return {
      path: [],
      message:
        patterns.length > 0
          ? `A custom role's name must match ${patterns.join(" or ")}.`
          : `The policy ${policy} takes no custom roles.`,
    };
  }
  if (!statements.roles.some((role) => role.name === name)) return undefined;
  return {
    path: [],
    message: `${quote(name)} is declared in the policy, so it cannot be stored.`,
    hint: "Choose another name.",
  };
}

function documentProblem(document: unknown, keys: Keys | undefined): Problem | undefined {
  const problem = jsonProblem(document) ?? schemaProblem(document, keys ? KEYS_SCHEMA : DOCUMENT_SCHEMA, []);
  if (problem) return problem;
  if (JSON.stringify(document).length > LIMITS.roleDocumentLength) {
    return { path: [], message: `The document is longer than the limit of ${LIMITS.roleDocumentLength} characters.` };
  }
  const listed = (document as CustomRole).includedPermissions ?? [];
  const position = listed.findIndex((key) => !keys!.all.has(key));
  if (position < 0) return undefined;
  return {
    path: ["includedPermissions", position],
    message: `The catalogue has no key ${quote(listed[position]!)}.`,
    hint: keys!.suggest(listed[position]!),
  };
}
