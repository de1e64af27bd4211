import { append, type Catalog, relationKey } from "../model/catalog.js";
import type { ConditionDef } from "../model/code.js";
import { conditionReads, conditionsBehind } from "../model/dependencies.js";
import { holderText, isCheckable, isStandIn, type JsonObject, type TypeDef } from "../model/model.js";
import { type Branch, call, dispatch, infix, literal, type Module, name, not, predicate, set } from "./tree.js";

type Behind = readonly [key: string, conditions: readonly ConditionDef[]];

/** What the Rego needs to judge a request: the types, and who may be given each role or link. */
export function schemaModule(catalog: Catalog): Module {
  const { model } = catalog;
  const assignable = model.types.flatMap((type) => {
    const alike = new Map<string, string[]>();
    for (const relation of type.relations) {
      if (relation.kind === "permission" || isStandIn(relation)) continue;
      append(
        alike,
        JSON.stringify({ link: relation.kind === "link", holders: relation.holders.map(holderText) }),
        relation.name,
      );
    }
    return [...alike].map(([shape, names]): [string, Branch] => [
      type.name,
      { value: literal(JSON.parse(shape)), body: [infix(name("relation"), "in", set(names.map(literal)))] },
    ]);
  });
  const conditional = model.types
    .flatMap(({ name: type, relations }) =>
      relations.map(({ name }): Behind => [relationKey(type, name), conditionsBehind(catalog, type, name)]),
    )
    .filter(([, conditions]) => conditions.length > 0);
  return {
    name: "schema",
    comment: "The declared types, and the facts that the Model permits.",
    members: [
      ...dispatch(
        "is_type",
        ["type"],
        model.types.map((type) => [type.name, { body: [] }]),
      ),
      ...dispatch("assignable", ["type", "relation"], [...assignable, ...model.types.flatMap(customAssignable)], {
        link: false,
        holders: [],
      }),
      predicate(
        "is_custom",
        ["role"],
        model.types
          .flatMap(({ customRoles = [] }) => customRoles)
          .map((pattern) => [call("helpers.matches", literal(pattern), name("role"))]),
      ),
      ...dispatch(
        "checkable",
        ["type"],
        model.types.map((type) => [type.name, { value: literal(checkable(type)), body: [] }]),
        { permissions: [], roles: [] },
      ),
      ...dispatch(
        "is_conditional",
        ["key"],
        [...new Set(conditional.flatMap(([key]) => [key.split("#")[0]!, key]))].map((key) => [key, { body: [] }]),
      ),
      ...dispatch("reads", ["key", "part"], readers(conditional)),
      ...dispatch(
        "condition_reads",
        ["condition", "part"],
        readers((model.conditions ?? []).map((condition) => [condition.name, [condition]])),
      ),
    ],
  };
}

function customAssignable({ name: type, relations, customRoles = [] }: TypeDef): [string, Branch][] {
  const standIn = relations.find(isStandIn);
  if (standIn?.kind !== "role") return [];
  const value = literal({ link: false, holders: standIn.holders.map(holderText) });
  const relation = name("relation");
  const isPlain = [..."[]#"].map((mark) => not(call("contains", relation, literal(mark))));
  return customRoles.map((pattern) => [
    type,
    { value, body: [call("helpers.matches", literal(pattern), relation), ...isPlain] },
  ]);
}

function checkable({ relations }: TypeDef): JsonObject {
  const names = (permissions: boolean): string[] =>
    relations
      .filter((relation) => isCheckable(relation) && (relation.kind === "permission") === permissions)
      .map((relation) => relation.name);
  return { permissions: names(true), roles: names(false) };
}

/** The keys whose conditions read the subject or the resource. */
function readers(keys: readonly Behind[]): [string, Branch][] {
  return keys.flatMap(([key, conditions]): [string, Branch][] => {
    const parts = (["subject", "resource"] as const).filter((part) =>
      conditions.some((condition) => conditionReads(condition, part)),
    );
    return parts.length > 0 ? [[key, { body: [infix(name("part"), "in", literal(parts))] }]] : [];
  });
}
