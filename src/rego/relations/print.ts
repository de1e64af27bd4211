import { literal, type Module, type Rule, set, type Term } from "../tree.js";
import { type Datum, jsonOf, type Row, type Table, type Tables } from "./tables.js";

/** In bytes of JSON. OPA reads larger tables many times faster as data than as Rego. */
const LARGEST_AS_REGO = 1_000_000;

export interface PrintedTables {
  /** As JSON, with each row on a line of its own. */
  readonly texts: Readonly<Record<keyof Tables, string>>;
  /** None when they are too large, and go into the bundle as data. */
  readonly rules?: Module["members"];
}

export function printTables(tables: Tables): PrintedTables {
  const nested = (members: readonly string[]): string => (members.length > 0 ? `{\n${members.join(",\n")}\n}` : "{}");
  const member = (name: string, text: string): string => `${JSON.stringify(name)}:${text}`;
  const tableText = ({ name, rows }: Table): string =>
    member(name, nested(rows.map((row) => member(row.name, jsonOf(row.datum)))));
  const [types, catalogues] = [nested(tables.types.map(tableText)), nested(tables.catalogues.map(tableText))];
  if (types.length + catalogues.length > LARGEST_AS_REGO) return { texts: { types, catalogues } };
  const kinds = Object.entries(tables) as [string, readonly Table[]][];
  const rules = kinds.flatMap(([kind, ofKind]) => ofKind.map((table) => ruleOf(kind, table)));
  return { texts: { types, catalogues }, rules };
}

function ruleOf(kind: string, { name, description, at, rows }: Table): Rule {
  const value: Term = {
    kind: "object",
    entries: rows.map((row) => [literal(row.name), termOf(row.datum)]),
    comments: rows.map(commentOn),
  };
  return {
    kind: "rule",
    name: kind,
    key: name,
    branches: [{ value, body: [] }],
    doc: { title: name, description, at },
  };
}

function commentOn({ at, description }: Row): string {
  return [at && `${at.file}:${at.line}`, description].filter(Boolean).join(": ");
}

function termOf(datum: Datum): Term {
  if (datum instanceof Set) return set([...datum].map(literal));
  if (!(datum instanceof Map)) return literal(datum as string);
  return { kind: "object", entries: [...datum].map(([key, value]) => [literal(key), termOf(value)]) };
}
