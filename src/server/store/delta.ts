import { createHash } from "node:crypto";
import type { CelCondition } from "../../model/cel.js";
import type { CustomRole } from "../../model/custom-roles.js";
import { conditionText } from "../../model/fact-conditions.js";
import type { ParsedFact } from "../../model/facts.js";
import type { Json } from "../../model/model.js";
import { sharedId } from "../../runtime/following/page.js";
import { idOf, shortened } from "./conditions.js";
import { type Head, SCHEMA_VERSION, type Write } from "./store.js";

export interface ResourceRecord {
  /** Such as `project:p1`. */
  readonly name: string;
  /** The last commit that changed its facts or its record. With that commit's stamp, it makes the etag. */
  readonly revision: number;
  readonly stamp?: string;
  readonly auditConfigs: readonly Json[];
}

type NamedRole = readonly [name: string, role: CustomRole | null];
type NamedCondition = readonly [id: string, condition: CelCondition | null];

/** Exactly what a commit changed. It needs no Model to apply, so servers on different builds can share a log. */
export interface Delta {
  readonly add: readonly ParsedFact[];
  readonly remove: readonly ParsedFact[];
  readonly roles: readonly NamedRole[];
  readonly resources: readonly ResourceRecord[];
  readonly deleted: readonly string[];
  /** The long conditions that come into use, or with null go out of it. Stored facts name them as `{ shared }`. */
  readonly conditions?: readonly NamedCondition[];
}

/** As the log holds it. A server of version 1 writes no stamps. */
export interface LogEntry extends Delta {
  readonly stamp?: string;
  /** The stamp of the commit before. */
  readonly after?: string;
}

type Row = { fact: ParsedFact } | { role: NamedRole } | { resource: ResourceRecord } | { condition: NamedCondition };

function grantKey({ resource, relation, subject }: ParsedFact): string {
  return JSON.stringify([resource, relation, subject.type, subject.id, subject.relation]);
}

export function factKey(fact: ParsedFact): string {
  const { condition } = fact;
  return grantKey(fact) + (condition ? (idOf(condition) ?? conditionText(condition)) : "");
}

/** Hashed, since an id may be too long for an index. */
function rowKey(kind: "fact" | "role" | "resource" | "condition", name: string): string {
  return createHash("sha256").update(`${kind} ${name}`).digest("base64url");
}

/**
 * Everything is JSON text, which escapes the NUL that PostgreSQL cannot hold. `mayBeInline` tells the facts that
 * version 1 may have stored with a long condition in full, and so under another key.
 */
export function writeOf(after: Head, stamp: string, delta: Delta, mayBeInline: (fact: ParsedFact) => boolean): Write {
  const put = new Map<string, string>();
  const deleted = [
    ...delta.remove.map((fact) => rowKey("fact", factKey(fact))),
    ...delta.remove.filter(mayBeInline).map((fact) => rowKey("fact", grantKey(fact) + conditionText(fact.condition!))),
    ...delta.deleted.map((name) => rowKey("resource", name)),
  ];
  const keep = (key: string, row: Row | null): unknown => (row ? put.set(key, JSON.stringify(row)) : deleted.push(key));
  const stored = (fact: ParsedFact): ParsedFact => ({ ...shortened(fact), stray: undefined });
  const add = delta.add.map(stored);
  // A server of version 1 that still runs must see its own fact go.
  const remove = delta.remove.map((fact) => (mayBeInline(fact) ? { ...fact, stray: undefined } : stored(fact)));
  delta.add.forEach((fact, position) => keep(rowKey("fact", factKey(fact)), { fact: add[position]! }));
  for (const role of delta.roles) keep(rowKey("role", role[0]), role[1] && { role });
  for (const resource of delta.resources) keep(rowKey("resource", resource.name), { resource });
  for (const condition of delta.conditions ?? [])
    keep(rowKey("condition", condition[0]), condition[1] && { condition });
  const entry: LogEntry = { ...delta, add, remove, stamp, after: after.stamp };
  // Only a shared condition is beyond a server of version 1, so a store without one can still be rolled back to it.
  const isShared = [...add, ...remove].some(({ condition }) => sharedId(condition));
  return { after, stamp, version: isShared ? SCHEMA_VERSION : 1, put, delete: deleted, entry: JSON.stringify(entry) };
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
    conditions: rows.flatMap((row) => ("condition" in row ? [row.condition] : [])),
  };
}
