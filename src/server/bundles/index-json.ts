import { hashableJson, hashableObject } from "../../build/sign.js";
import type { FactCondition } from "../../model/fact-conditions.js";
import { CUSTOM_ROLES, FORWARD_TABLES, SHARED_CONDITIONS } from "../../model/layout.js";
import { indexHeader, WHOLE } from "../../runtime/document.js";
import type { Entry, Grant } from "../../runtime/fact-index.js";
import { shortened } from "../store/conditions.js";
import type { State } from "../store/state.js";

const TABLES = [...FORWARD_TABLES.flatMap((table) => [table, `${table}_by_holder`]), CUSTOM_ROLES.table];

/** The fact index as sidecars hold it, in the form that OPA hashes. */
export function indexJson({ catalog, index }: State, revision: number): string {
  const named = new Map<string, FactCondition>();
  const texts = new Map<Entry, string>();
  const textOf = (entry: Entry): string => {
    const short = (grant: Grant): Grant => (typeof grant === "string" ? grant : shortened(grant, named));
    if (!texts.has(entry)) texts.set(entry, hashableJson(Array.isArray(entry) ? entry.map(short) : entry));
    return texts.get(entry)!;
  };
  const objectOf = <Value>(members: Map<string, Value>, text: (value: Value) => string): string =>
    hashableObject([...members.keys()], (key) => `${hashableJson(key)}:${text(members.get(key)!)}`);

  const parts = new Map(
    Object.entries(indexHeader(catalog, WHOLE, String(revision))).map(([key, value]) => [key, hashableJson(value)]),
  );
  for (const table of TABLES) {
    const rowText = (row: string): string => `${hashableJson(row)}:${objectOf(new Map(index.row(table, row)), textOf)}`;
    parts.set(table, hashableObject([...index.rows(table)], rowText));
  }
  const { table, column } = SHARED_CONDITIONS;
  parts.set(
    table,
    objectOf(named, (condition) => hashableJson({ [column]: condition })),
  );
  return objectOf(parts, (text) => text);
}
