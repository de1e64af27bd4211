import type { ObjectSchema, Schema } from "../model/schema.js";

export function typeText(schema: Schema): string {
  switch (schema.kind) {
    case "json":
      return "unknown";
    case "date":
      return "Date";
    case "literal":
      return JSON.stringify(schema.value);
    case "array":
      return `ReadonlyArray<${typeText(schema.items)}>`;
    case "tuple":
      return `readonly [${schema.items.map(typeText).join(", ")}]`;
    case "record":
      return `{ [key: string]: ${typeText(schema.values)} }`;
    case "object":
      return objectText(schema);
    case "union":
      return union(schema.members.map(typeText));
    case "named":
      return `Types[${text(schema.name)}]`;
    default:
      return schema.kind;
  }
}

function objectText({ fields, others }: ObjectSchema): string {
  const members = fields.map((field) => `${text(field.name)}${field.optional ? "?" : ""}: ${typeText(field.schema)}`);
  if (others) {
    // TypeScript wants each named field to fit the index signature too.
    const held = fields.flatMap(({ schema, optional }) => [typeText(schema), ...(optional ? ["undefined"] : [])]);
    members.push(`[key: string]: ${others.kind === "json" ? "unknown" : union([typeText(others), ...held])}`);
  }
  return members.length === 0 ? "object" : `{ ${members.join("; ")} }`;
}

export function union(members: readonly string[]): string {
  return [...new Set(members)].join(" | ") || "never";
}

export function text(value: string): string {
  return JSON.stringify(value).replace(/[\u2028\u2029]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
}
