import { createHash } from "node:crypto";
import type { CustomRole } from "../../model/custom-roles.js";
import type { ParsedFact } from "../../model/facts.js";
import { canonicalJson } from "../../model/json.js";
import type { Json } from "../../model/model.js";
import type { Write } from "./store.js";

export interface ResourceRecord {
  /** Such as `project:p1`. */
  readonly name: string;
  /** The last commit that changed its facts or its record: its etag. */
  readonly revision: number;
  readonly auditConfigs: readonly Json[];
}

type NamedRole = readonly [name: string, role: CustomRole | null];

/** Exactly what a commit changed. It needs no Model to apply, so servers on different builds can share a log. */
export interface Delta {
  readonly add: readonly ParsedFact[];
  readonly remove: readonly ParsedFact[];
  readonly roles: readonly NamedRole[];
  readonly resources: readonly ResourceRecord[];
  readonly deleted: readonly string[];
}

type Row = { fact: ParsedFact } | { role: NamedRole } | { resource: ResourceRecord };

export function factKey({ resource, relation, subject, condition }: ParsedFact): string {
  const grant = JSON.stringify([resource, relation, subject.type, subject.id, subject.relation]);
  return condition ? grant + canonicalJson(condition) : grant;
}

/** Hashed, since an id may be too long for an index. */
function rowKey(kind: "fact" | "role" | "resource", name: string): string {
  return createHash("sha256").update(`${kind} ${name}`).digest("base64url");
}

/** Everything is JSON text, which escapes the NUL that PostgreSQL cannot hold. */
export function writeOf(revision: number, delta: Delta): Write {
  const put = new Map<string, string>();
  const keep = (key: string, row: Row): unknown => put.set(key, JSON.stringify(row));
  for (const fact of delta.add) keep(rowKey("fact", factKey(fact)), { fact });
  for (const role of delta.roles) if (role[1]) keep(rowKey("role", role[0]), { role });
  for (const resource of delta.resources) keep(rowKey("resource", resource.name), { resource });
  const deleted = [
    ...delta.remove.map((fact) => rowKey("fact", factKey(fact))),
    ...delta.roles.flatMap(([name, role]) => (role ? [] : rowKey("role", name))),
    ...delta.deleted.map((name) => rowKey("resource", name)),
  ];
  return { revision, put, delete: deleted, entry: JSON.stringify(delta) };
}

/** The delta that leads from nothing to these rows. */
export function deltaOfRows(texts: readonly string[]): Delta {
  const rows = texts.map((text) => JSON.parse(text) as Row);
  return {
    add: rows.flatMap((row) => ("fact" in row ? [row.fact] : [])),
    remove: [],
    roles: rows.flatMap((row) => ("role" in row ? [row.role] : [])),
    resources: rows.flatMap((row) => ("resource" in row ? [row.resource] : [])),
    deleted: [],
  };
}
