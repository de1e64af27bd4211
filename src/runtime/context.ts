import { type Catalog, relationKey } from "../model/catalog.js";
import { schemaProblem } from "../model/conform.js";
import { dependencyGraph } from "../model/dependencies.js";
import { reach } from "../model/graph.js";
import { definitionOf, leavesOf } from "../model/model.js";
import { typeOf } from "../model/names.js";
import { type Problem, under } from "../model/problem.js";
import type { CheckRequest } from "../model/request.js";
import { resolveSchema } from "../model/schema.js";

/** What is missing or ill-typed in the context, for the conditions that bear on a check and that this left unknown. */
export function contextProblems(catalog: Catalog, { permission, resource, context = {} }: CheckRequest): Problem[] {
  const { conditions, schemas } = catalog.model;
  if (!conditions) return [];
  const graph = dependencyGraph(catalog);
  const keys = reach([relationKey(typeOf(resource), permission)], (key) => graph.get(key)!.map(({ on }) => on)).keys();
  const names = new Set([...keys].flatMap((key) => conditionsOf(catalog, ...(key.split("#") as [string, string]))));
  return conditions.flatMap(({ name, input }) =>
    input.fields.flatMap((part) => {
      if (!names.has(name) || (part.name !== "context" && part.name !== "params")) return [];
      const schema = resolveSchema(part.schema, schemas);
      // A fact may give any of the params, so only those that are present can be judged.
      const lenient =
        part.name === "params" && schema.kind === "object"
          ? { ...schema, fields: schema.fields.map((field) => ({ ...field, optional: true as const })) }
          : schema;
      const problem = schemaProblem(context, lenient, schemas);
      return problem ? { ...under(["context"], problem), hint: `So the condition ${name} is unknown.` } : [];
    }),
  );
}

function conditionsOf(catalog: Catalog, type: string, name: string): (string | undefined)[] {
  return leavesOf(definitionOf(catalog.relation(type, name)!)).flatMap(({ leaf }) => {
    if (leaf.kind === "condition") return leaf.name;
    const given =
      leaf.kind === "relation" ? undefined : catalog.relation(type, leaf.kind === "through" ? leaf.link : leaf.name);
    return given && given.kind !== "permission" ? given.holders.map(({ condition }) => condition) : [];
  });
}
