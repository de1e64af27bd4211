import type { OptionalKind, PropertySignatureStructure } from "ts-morph";
import { append } from "../model/catalog.js";
import type { RuleDef } from "../model/code.js";
import { type Holder, isCheckable, isStandIn, type Model, type TypeDef } from "../model/model.js";
import type { Schema } from "../model/schema.js";

type Property = OptionalKind<PropertySignatureStructure>;

export function permissionsOf(type: TypeDef): Property {
  return {
    name: text(type.name),
    type: union(type.relations.filter(isCheckable).map(({ name }) => text(name))),
    docs: docs(type.description),
  };
}

export function ruleOf({ name, description, input, output }: RuleDef): Property {
  return {
    name: text(name),
    type: `(input${input.kind === "json" ? "?" : ""}: ${typeText(input)}) => ${typeText(output)}`,
    docs: docs(description),
  };
}

export function factsOf(model: Model, type: TypeDef): string[] {
  const relations = new Map<string, string[]>();
  for (const relation of type.relations) {
    if (relation.kind === "permission") continue;
    const subjects = new Map<string | undefined, string[]>();
    for (const holder of relation.holders) append(subjects, holder.condition, subjectType(holder));
    for (const [condition, types] of subjects)
      append(
        relations,
        `subject: ${union(types)}${conditionField(model, condition)}`,
        isStandIn(relation) ? union(type.customRoles!.map(patternType)) : text(relation.name),
      );
  }
  return [...relations].map(
    ([fields, names]) => `{ ${fields}; relation: ${union(names)}; resource: runtime.Name<${text(type.name)}> }`,
  );
}

function patternType(pattern: string): string {
  return `\`${pattern
    .split(/[*?]/)
    .map((part) => `\${${text(part)}}`)
    .join("${string}")}\``;
}

/** Optional, because a removal may leave the condition out. */
function conditionField({ conditions }: Model, name: string | undefined): string {
  const condition = conditions?.find((candidate) => candidate.name === name);
  return condition ? `; condition?: { name: ${text(condition.name)}; values?: ${typeText(condition.values)} }` : "";
}

function subjectType({ type, relation, everyone }: Holder): string {
  if (everyone) return text(`${type}:*`);
  return relation === undefined ? `runtime.One<${text(type)}>` : `runtime.Userset<${text(type)}, ${text(relation)}>`;
}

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

function docs(description: string | undefined): string[] {
  return description ? [description.replaceAll("*/", "*\\/")] : [];
}

function union(members: readonly string[]): string {
  return [...new Set(members)].join(" | ") || "never";
}

export function text(value: string): string {
  return JSON.stringify(value).replace(/[\u2028\u2029]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
}
