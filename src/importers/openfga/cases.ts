import type { Catalog } from "../../model/catalog.js";
import { DiagnosticError } from "../../model/diagnostic.js";
import { type Fact, forbiddenBy, parseFact } from "../../model/facts.js";
import { nameProblem } from "../../model/names.js";
import { isProblem } from "../../model/problem.js";
import { checkRequestProblems } from "../../model/request.js";
import { type Assertion, filterOf } from "./assertions.js";
import type { FgaModel } from "./model.js";
import type { Tuple } from "./tuples.js";
import { convertContext } from "./values.js";

export interface Models {
  readonly fga: FgaModel;
  readonly catalog: Catalog;
}

/** The fact, or the reason that there is none. */
export function factOf({ fga, catalog }: Models, { user, relation, object, condition, input }: Tuple): Fact | string {
  const declared = fga.conditions.filter(({ name }) => name === condition?.name);
  const values = convertContext(condition?.context ?? {}, declared, input);
  const carried = condition && {
    condition: { name: condition.name, ...(Object.keys(values).length > 0 && { values }) },
  };
  const fact = { subject: user, relation, resource: object, ...carried };
  const parsed = parseFact(fact);
  const problem = isProblem(parsed) ? parsed : forbiddenBy(catalog, parsed);
  return problem ? `The model forbids it: ${problem.message}` : fact;
}

/** The question and answer of a case, or the reason that there is none. */
export function caseOf(models: Models, assertion: Assertion): object | string {
  try {
    return exactCaseOf(models, assertion);
  } catch (failure) {
    // Unlike a tuple, an assertion with an inexact value can go without changing any answer.
    if (failure instanceof DiagnosticError) return "It has a time or a number that cannot be kept exactly.";
    throw failure;
  }
}

function exactCaseOf(models: Models, assertion: Assertion): object | string {
  const { relation: permission, input } = assertion;
  if (assertion.kind === "check" && assertion.allowed === undefined) return "Its answer is blank.";
  if ("user" in assertion && assertion.user.includes("#")) return "A userset cannot be the subject of a question.";
  if ("filter" in assertion && assertion.filter.includes("#")) return "A list of subjects cannot name usersets.";
  const subject = "user" in assertion ? assertion.user : `${assertion.filter}:any`;
  const resource = "object" in assertion ? assertion.object : `${assertion.type}:any`;
  const names = assertion.kind === "check" ? [] : "users" in assertion ? assertion.users : assertion.objects;
  const [problem] = [
    ...checkRequestProblems(models.catalog, { subject, permission, resource }),
    ...names.flatMap((name) => nameProblem(models.catalog, name) ?? []),
  ];
  if (problem) return `It does not fit the model: ${problem.message}`;
  const facts = assertion.tuples.map((tuple) => factOf(models, tuple));
  const forbidden = facts.find((fact) => typeof fact === "string");
  if (forbidden) return `OpenFGA would refuse one of its contextual tuples. ${forbidden}`;
  const context = convertContext(assertion.context, models.fga.conditions, input);
  const extras = { ...(Object.keys(context).length > 0 && { context }), ...(facts.length > 0 && { facts }) };

  switch (assertion.kind) {
    case "check":
      // Here `user:*` is one user whom no fact names. That user holds just what OpenFGA's wildcard holds.
      return { check: { subject, permission, resource, ...extras }, expect: assertion.allowed };
    case "list_objects":
      return { list_resources: { subject, permission, type: assertion.type, ...extras }, expect: assertion.objects };
    case "list_users": {
      const { filter: type, users, excluded } = assertion;
      if (users.some((user) => filterOf(user) !== type)) return "It expects users that its filter does not ask for.";
      const including = users.filter((user) => user !== `${type}:*`);
      const everyone = {
        everyone: true,
        ...(excluded && { except: excluded }),
        ...(including.length > 0 && { including }),
      };
      return {
        list_subjects: { permission, resource, type, ...extras },
        expect: including.length < users.length ? everyone : users,
      };
    }
  }
}
