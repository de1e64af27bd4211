import type { Catalog } from "../model/catalog.js";
import { isRecord, kindOf, unknownKey } from "../model/json.js";
import { nameProblem, typeOf } from "../model/names.js";
import { type Problem, under } from "../model/problem.js";
import type { ListKind } from "../model/request.js";
import { quote, suggest } from "../model/suggest.js";
import { isEveryone, type ListAnswer, namesIn } from "./lists.js";

type Names = readonly string[];

/** A list as a case file writes it. */
export type Listed = Names | { readonly everyone: true; readonly except?: Names; readonly including?: Names };

export function listed(answer: ListAnswer): Listed {
  return isEveryone(answer) ? { everyone: true, except: namesIn(answer) } : namesIn(answer);
}

export function listMeets(actual: Listed, expected: Listed): boolean {
  if (!("everyone" in expected)) return !("everyone" in actual) && sameNames(actual, expected);
  if (!("everyone" in actual)) return false;
  const { except = [] } = actual;
  return sameNames(except, expected.except ?? except) && !expected.including?.some((name) => except.includes(name));
}

/** An engine that repeats a name is wrong. An author who does is not. */
function sameNames(actual: Names, expected: Names): boolean {
  const wanted = new Set(expected);
  return actual.every((name) => wanted.delete(name)) && wanted.size === 0;
}

/** The faults of a list case's `expect`. The request may have faults of its own, which are reported elsewhere. */
export function listedProblems(catalog: Catalog, kind: ListKind, request: unknown, expect: unknown): Problem[] {
  const { type, resource } = isRecord(request) ? request : {};
  if (kind === "list_permissions") {
    return namesProblems(expect, (name) =>
      nameProblem(catalog, resource) ? undefined : permissionProblem(catalog, typeOf(resource as string), name),
    );
  }
  const problemOf = (name: string): Problem | undefined =>
    nameProblem(catalog, name) ??
    (typeof type === "string" && catalog.types.has(type) && typeOf(name) !== type
      ? { path: [], message: `${quote(name)} cannot be in a list of the type ${quote(type)}.` }
      : undefined);
  return kind === "list_subjects" && isRecord(expect)
    ? everyoneProblems(expect, problemOf)
    : namesProblems(expect, problemOf);
}

type NameCheck = (name: string) => Problem | undefined;

function namesProblems(names: unknown, problemOf: NameCheck): Problem[] {
  if (!Array.isArray(names)) {
    return [{ path: [], message: `Expected a list of names, but got ${kindOf(names)}.`, hint: "For none, write []." }];
  }
  return names.flatMap((name: unknown, index) => {
    const problem =
      typeof name === "string" ? problemOf(name) : { path: [], message: `Expected a name, but got ${kindOf(name)}.` };
    return problem ? under([index], problem) : [];
  });
}

function everyoneProblems(expect: Record<string, unknown>, problemOf: NameCheck): Problem[] {
  const stray = unknownKey(expect, ["everyone", "except", "including"]);
  if (stray) return [stray];
  const { everyone, except = [], including = [] } = expect;
  if (everyone !== true) {
    const message = `"everyone" can only be true, but got ${kindOf(everyone)}.`;
    return [{ path: ["everyone"], message, hint: "For some subjects only, write a list of their names." }];
  }
  const contradiction: NameCheck = (name) =>
    Array.isArray(except) && except.includes(name)
      ? { path: [], message: `${quote(name)} cannot be both included and excepted.` }
      : undefined;
  return [
    ...namesProblems(except, problemOf).map((problem) => under(["except"], problem)),
    ...namesProblems(including, (name) => problemOf(name) ?? contradiction(name)).map((problem) =>
      under(["including"], problem),
    ),
  ];
}

function permissionProblem(catalog: Catalog, type: string, name: string): Problem | undefined {
  const relation = catalog.relation(type, name);
  if (relation?.kind === "permission") return undefined;
  const names = catalog.relations(type).flatMap((other) => (other.kind === "permission" ? other.name : []));
  const hint = relation ? `It is a ${relation.kind}, and only permissions are compared.` : suggest(name, names);
  return { path: [], message: `${type} has no permission ${quote(name)}.`, hint };
}
