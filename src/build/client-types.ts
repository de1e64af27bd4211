import { append } from "../model/catalog.js";
import type { RuleDef } from "../model/code.js";
import { type Holder, isCheckable, isStandIn, type Model, type TypeDef } from "../model/model.js";
import { text, typeText, union } from "./type-text.js";

export interface Property {
  readonly name: string;
  readonly type: string;
  readonly description?: string;
}

/** A longer union is written once, for the first type that has it. */
const LONGEST_REPEATED = 10_000;

export function permissionsOf({ types }: Model): Property[] {
  const owners = new Map<string, string>();
  return types.map(({ name, relations, description }) => {
    const type = union(relations.filter(isCheckable).map((relation) => text(relation.name)));
    const owner = owners.get(type);
    if (owner === undefined && type.length > LONGEST_REPEATED) owners.set(type, name);
    return { name, type: owner === undefined ? type : `Permissions[${text(owner)}]`, description };
  });
}

export function ruleOf({ name, description, input, output }: RuleDef): Property {
  return {
    name,
    type: `(input${input.kind === "json" ? "?" : ""}: ${typeText(input)}) => ${typeText(output)}`,
    description,
  };
}

export function factsOf(model: Model, type: TypeDef): string[] {
  const relations = new Map<string, string[]>();
  const standIn = type.relations.find(isStandIn);
  for (const relation of type.relations) {
    if (relation.kind === "permission" || (isStandIn(relation) && relation !== standIn)) continue;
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
