import { relative, sep } from "node:path";
import { type Code, partsOf } from "../model/code.js";
import { memo } from "../model/memo.js";
import type { Located, Model, Relation, Span } from "../model/model.js";

/** Plain JSON with relative paths, so that a build is the same bytes on any machine. */
export function portable(model: Model, folder: string): Model {
  const fileOf = memo((file: string) => relative(folder, file).replaceAll(sep, "/"));
  const spanOf = memo((span: Span): Span => ({ ...span, file: fileOf(span.file) }));
  const head = { ...model, types: model.types.map((type) => ({ ...type, relations: [] })) };
  // By identity, because a policy's constants may have any shape, that of a span included.
  const located = new Set<unknown>(locatedIn(head));
  const text = JSON.stringify(head, function (this: unknown, key, value: unknown) {
    return key === "at" && value !== undefined && located.has(this) ? spanOf(value as Span) : value;
  });
  const plain = JSON.parse(text) as Model;
  const copy = relationCopier(spanOf);
  return {
    ...plain,
    types: plain.types.map((type, position) => ({ ...type, relations: model.types[position]!.relations.map(copy) })),
  };
}

/** Relations are most of a large Model, and share most of their parts. Their copies share them too. */
function relationCopier(spanOf: (span: Span) => Span): (relation: Relation) => Relation {
  function copyFields(part: object): object {
    const fields: Record<string, unknown> = {};
    for (const key in part) {
      const value = (part as Record<string, unknown>)[key];
      // A holder, the one part with a type, has a position only to report errors.
      if (value === undefined || (key === "at" && "type" in part)) continue;
      fields[key] = key === "at" ? spanOf(value as Span) : typeof value === "object" ? copy(value!) : value;
    }
    return fields;
  }
  const copy: (part: object) => object = memo((part) => (Array.isArray(part) ? part.map(copy) : copyFields(part)));
  return (relation) => copyFields(relation) as Relation;
}

function locatedIn(model: Model): (Located | Code | undefined)[] {
  const { types, conditions = [], rules = [], statements, functions = [], constants = [] } = model;
  return [
    model,
    ...types.flatMap((type) => [type, type.iam]),
    ...conditions,
    ...rules,
    statements,
    ...(statements?.roles ?? []),
    ...functions.flatMap((one) => [one, ...inCode(one.body)]),
    ...constants,
  ];
}

function inCode(root: Code): Set<Code> {
  const all = new Set([root]);
  for (const code of all) for (const part of partsOf(code)) all.add(part);
  return all;
}
