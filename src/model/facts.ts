import { type Catalog, isAssignable } from "./catalog.js";
import type { CelCondition } from "./cel.js";
import { conditionProblem, type FactCondition, parseCondition } from "./fact-conditions.js";
import { isRecord, kindOf, unknownKey } from "./json.js";
import { holderText, type Link, type Role } from "./model.js";
import { type Entity, idProblem, splitName, typeOf, typeProblem } from "./names.js";
import { isProblem, type Path, type Problem, under } from "./problem.js";
import { quote } from "./suggest.js";

/** Says the same as `group:eng#member`, for any id: here `#` and `*` are only text. */
export interface SubjectObject extends Entity {
  readonly relation?: string;
}

/** A fact as users write it. */
export interface Fact {
  readonly subject: string | SubjectObject;
  readonly relation: string;
  readonly resource: string;
  readonly condition?: { readonly name: string; readonly values?: object } | CelCondition;
}

/** A fact's subject with its syntax resolved. Without an `id` it is everyone of the type. */
export interface Subject {
  readonly type: string;
  readonly id?: string;
  readonly relation?: string;
}

export interface ParsedFact {
  readonly subject: Subject;
  readonly relation: string;
  readonly resource: string;
  readonly condition?: FactCondition;
  /** It is stored, and the running Model does not permit it. */
  readonly stray?: true;
}

const FACT_KEYS = ["subject", "relation", "resource", "condition"];
const SUBJECT_KEYS = ["type", "id", "relation"];

/** Reads a fact's shape alone. `forbiddenBy` asks whether a Model permits it. */
export function parseFact(fact: unknown): ParsedFact | Problem {
  return parseFactFor(undefined, fact);
}

/** With a catalog, a condition's values may be an app's own, such as Dates. */
export function parseFactFor(catalog: Catalog | undefined, fact: unknown): ParsedFact | Problem {
  if (!isRecord(fact))
    return { path: [], message: `Expected { subject, relation, resource }, but got ${kindOf(fact)}.` };
  const stray = unknownKey(fact, FACT_KEYS);
  if (stray) return stray;
  const subject = parseSubject(fact.subject);
  if (isProblem(subject)) return under(["subject"], subject);
  const { relation, resource } = fact;
  if (typeof relation !== "string") {
    return { path: ["relation"], message: `Expected the name of a role or link, but got ${kindOf(relation)}.` };
  }
  const entity = splitName(resource);
  const badResource = isProblem(entity) ? entity : idProblem(entity.id);
  if (badResource) return under(["resource"], badResource);
  if (fact.condition === undefined) return { subject, relation, resource: resource as string };
  const condition = parseCondition(fact.condition, catalog);
  return isProblem(condition)
    ? under(["condition"], condition)
    : { subject, relation, resource: resource as string, condition };
}

function parseSubject(subject: unknown): Subject | Problem {
  if (isRecord(subject)) return parseSubjectObject(subject);
  const entity = splitName(subject);
  if (isProblem(entity)) return entity;
  if (entity.id === "*") return { type: entity.type };
  const hash = entity.id.lastIndexOf("#");
  if (hash < 0) return idProblem(entity.id) ?? entity;
  const id = entity.id.slice(0, hash);
  if (id === "*") {
    return {
      path: [],
      message: "A userset cannot be a wildcard.",
      hint: 'For the id "*", write { type, id, relation }.',
    };
  }
  return idProblem(id) ?? { type: entity.type, id, relation: entity.id.slice(hash + 1) };
}

function parseSubjectObject(subject: Record<string, unknown>): Subject | Problem {
  const stray = unknownKey(subject, SUBJECT_KEYS);
  if (stray) return stray;
  for (const key of SUBJECT_KEYS) {
    if (typeof subject[key] === "string" || (key === "relation" && subject[key] === undefined)) continue;
    return { path: [key], message: `Expected text, but got ${kindOf(subject[key])}.`, hint: "Put it in quotes." };
  }
  const { type, id, relation } = subject as unknown as SubjectObject;
  const badId = idProblem(id);
  return badId ? under(["id"], badId) : relation === undefined ? { type, id } : { type, id, relation };
}

/** Why the Model does not permit a fact, if it does not. A removal may leave the condition out. */
export function forbiddenBy(catalog: Catalog, fact: ParsedFact, anyCondition = false): Problem | undefined {
  const type = typeOf(fact.resource);
  const relation = catalog.assignable(type, fact.relation);
  if (relation) return holderProblem(catalog, type, relation, fact, anyCondition);
  const badType = typeProblem(catalog, type);
  if (badType) return under(["resource"], badType);
  return {
    path: ["relation"],
    message:
      catalog.relation(type, fact.relation)?.kind === "permission"
        ? `${quote(fact.relation)} is a permission of ${type}, and a fact can only give a role or a link.`
        : `${type} has no role or link ${quote(fact.relation)}.`,
    hint: catalog.suggest(fact.relation, [type], isAssignable),
  };
}

function holderProblem(
  catalog: Catalog,
  type: string,
  relation: Role | Link,
  { subject, condition, relation: name }: ParsedFact,
  anyCondition: boolean,
): Problem | undefined {
  const everyone = subject.id === undefined || undefined;
  const fitting = relation.holders.filter(
    (holder) => holder.type === subject.type && holder.relation === subject.relation && holder.everyone === everyone,
  );
  if (fitting.length > 0) return anyCondition ? undefined : conditionProblem(catalog, fitting, condition);
  const permitted = relation.holders.map(holderText).join(", ") || "nobody directly";
  const literally = subject.relation === undefined ? "" : ' If "#" is part of the id, write { type, id }.';
  return {
    path: ["subject"],
    message: `${quote(holderText({ ...subject, everyone }))} cannot hold ${quote(name)} on ${type}.`,
    hint: `It is for ${permitted}.${literally}`,
  };
}

export interface ReadFacts {
  readonly facts: ParsedFact[];
  readonly problems: Problem[];
}

/** Sorts a list into the facts that the Model permits and the problems with the rest. */
export function readFacts(catalog: Catalog, list: unknown, path: Path): ReadFacts {
  const read: ReadFacts = { facts: [], problems: [] };
  if (!Array.isArray(list)) return { facts: [], problems: [notAList(list, path)] };
  for (let index = 0; index < list.length; index++) {
    const fact = parseFactFor(catalog, list[index]);
    const problem = isProblem(fact) ? fact : forbiddenBy(catalog, fact);
    if (problem) read.problems.push(under([...path, index], problem));
    else read.facts.push(fact as ParsedFact);
  }
  return read;
}

export function notAList(value: unknown, path: Path): Problem {
  return { path, message: `Expected a list of facts, but got ${kindOf(value)}.` };
}

/** The shortest spelling that `parseFact` reads back as the same fact. */
export function spellFact({ subject, relation, resource, condition }: ParsedFact): Fact {
  return { subject: spellSubject(subject), relation, resource, ...(condition && { condition }) };
}

function spellSubject(subject: Subject): Fact["subject"] {
  const { type, id, relation } = subject;
  if (id === undefined) return `${type}:*`;
  if (id === "*" || id.includes("#")) return { ...subject, id };
  return relation === undefined ? `${type}:${id}` : `${type}:${id}#${relation}`;
}
