import type { Catalog } from "../model/catalog.js";
import { schemaProblem } from "../model/conform.js";
import { conditionsBehind } from "../model/dependencies.js";
import { typeOf } from "../model/names.js";
import { type Problem, under } from "../model/problem.js";
import type { CheckRequest } from "../model/request.js";
import { resolveSchema } from "../model/schema.js";

/** What is missing or ill-typed in the context, for the conditions that bear on a check and that this left unknown. */
export function contextProblems(catalog: Catalog, { permission, resource, context = {} }: CheckRequest): Problem[] {
  const { schemas } = catalog.model;
  return conditionsBehind(catalog, typeOf(resource), permission).flatMap(({ name, input }) =>
    input.fields.flatMap((part) => {
      if (part.name !== "context" && part.name !== "params") return [];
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
