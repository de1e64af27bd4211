import { schemaProblem } from "../model/conform.js";
import { isRecord } from "../model/json.js";
import type { Problem } from "../model/problem.js";
import { oneOf, type Schema } from "../model/schema.js";
import { type AuditConfig, LOG_TYPES } from "./audit.js";
import type { Binding } from "./bindings.js";

export interface PolicyDocument {
  readonly version?: number;
  readonly bindings: readonly Binding[];
  readonly auditConfigs: readonly AuditConfig[];
  /** Base64. */
  readonly etag?: string;
}

const TEXT: Schema = { kind: "string" };
const list = (items: Schema, nonEmpty?: true): Schema => ({ kind: "array", items, nonEmpty });

function message(required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  const fields = Object.entries({ ...required, ...optional }).map(([name, schema]) => ({
    name,
    schema,
    optional: name in optional || undefined,
  }));
  return { kind: "object", closed: true, fields };
}

const CONDITION = message({ expression: TEXT }, { title: TEXT, description: TEXT, location: TEXT });
const BINDING = message({ role: TEXT, members: list(TEXT, true) }, { condition: CONDITION });
const AUDIT_CONFIG = message({
  service: TEXT,
  auditLogConfigs: list(message({ logType: oneOf(...LOG_TYPES) }, { exemptedMembers: list(TEXT) }), true),
});
const POLICY = message(
  {},
  { version: oneOf(0, 1, 3), bindings: list(BINDING), auditConfigs: list(AUDIT_CONFIG), etag: TEXT },
);

/** Proto3 JSON allows snake_case keys, null for "not set", an enum as its number, and an integer as text. */
function normalise(value: unknown, key = "", depth = 0): unknown {
  if (depth > 8) return value;
  if (Array.isArray(value)) return value.map((item) => normalise(item, "", depth + 1));
  if (key === "logType" && typeof value === "number") return LOG_TYPES[value - 1] ?? value;
  if (key === "version" && typeof value === "string" && /^\d$/.test(value)) return Number(value);
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).map(
    ([name, inner]) =>
      [name.replace(/(?<=[a-z])_([a-z])/g, (_, letter: string) => letter.toUpperCase()), inner] as const,
  );
  return Object.fromEntries(
    entries.filter(([, inner]) => inner !== null).map(([name, inner]) => [name, normalise(inner, name, depth + 1)]),
  );
}

/** Reads a google.iam.v1.Policy. With problems, the policy is empty. */
export function readPolicyDocument(value: unknown): { policy: PolicyDocument; problems: Problem[] } {
  const given = normalise(value);
  const problem = schemaProblem(given, POLICY, []);
  if (problem) return { policy: { bindings: [], auditConfigs: [] }, problems: [withPlacementHint(problem)] };
  const { bindings = [], auditConfigs = [], ...rest } = given as Partial<PolicyDocument>;
  return { policy: { ...rest, auditConfigs, bindings: bindings.map(withoutLocation) }, problems: [] };
}

function withPlacementHint(problem: Problem): Problem {
  const [list, , key] = problem.path;
  const isMisplaced = list === "bindings" && (key === "etag" || key === "version");
  return isMisplaced
    ? { ...problem, hint: `${key} belongs beside bindings, not in the list. Remove the dash before it.` }
    : problem;
}

/** `location` only says where the expression was written. An empty text is how protobuf leaves a field out. */
function withoutLocation({ condition, ...binding }: Binding): Binding {
  if (!condition) return binding;
  const { expression, title, description } = condition;
  return { ...binding, condition: { expression, ...(title && { title }), ...(description && { description }) } };
}
