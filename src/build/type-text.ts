import type { Schema } from "../model/schema.js";

export function typeText(schema: Schema): string {
  switch (schema.kind) {
    case "json":
      return "unknown";
    case "literal":
      return JSON.stringify(schema.value);
    case "array":
      return `ReadonlyArray<${typeText(schema.items)}>`;
    case "tuple":
      return `readonly [${schema.items.map(typeText).join(", ")}]`;
    case "record":
      return `{ [key: string]: ${typeText(schema.values)} }`;
    case "object":
      if (schema.fields.length === 0) return "object";
      return `{ ${schema.fields.map((field) => `${text(field.name)}${field.optional ? "?" : ""}: ${typeText(field.schema)}`).join("; ")} }`;
    case "union":
      return union(schema.members.map(typeText));
    case "named":
      return `Types[${text(schema.name)}]`;
    default:
      return schema.kind;
  }
}

export function union(members: readonly string[]): string {
  return [...new Set(members)].join(" | ") || "never";
}

export function text(value: string): string {
  return JSON.stringify(value).replace(/[\u2028\u2029]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
}
