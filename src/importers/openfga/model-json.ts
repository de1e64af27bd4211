import type { Holder } from "../../model/model.js";
import { quote } from "../../model/suggest.js";
import type { CelType, ScalarKind } from "../cel/value.js";
import type { Input } from "../input.js";
import type { FgaModel, FgaType, Origin, Rewrite } from "./model.js";

const SCALARS: readonly ScalarKind[] = [
  "bool",
  "string",
  "int",
  "uint",
  "double",
  "timestamp",
  "duration",
  "ipaddress",
  "any",
];
const REWRITES = ["this", "computedUserset", "tupleToUserset", "union", "intersection", "difference"];

/** Finds a declaration in the source by its key: `type doc`, `doc#viewer` or `condition expires`. */
export type Origins = (key: string, json: Input) => Origin;

/** Reads the JSON form of a model, which is also what the DSL is turned into. */
export function modelFromJson(json: Input, origins: Origins): FgaModel {
  const version = json.get("schema_version");
  if (version.text() !== "1.1" && version.text() !== "1.2") {
    throw version.error(`Schema ${quote(version.text())} cannot be imported.`, "Move the model to schema 1.1.");
  }
  const types = json
    .get("type_definitions")
    .items()
    .map((type) => readType(type, origins));
  const conditions = json
    .get("conditions")
    .entries()
    .map(([name, condition]) => ({
      name,
      expression: condition.get("expression").text(),
      parameters: new Map(
        condition
          .get("parameters")
          .entries()
          .map(([key, type]) => [key, readParameter(type)]),
      ),
      ...origins(`condition ${name}`, condition),
    }));
  return { types, conditions };
}

function readType(json: Input, origins: Origins): FgaType {
  const type = json.get("type").text();
  const relations = json
    .get("relations")
    .entries()
    .map(([name, rewrite]) => ({
      name,
      rewrite: readRewrite(rewrite),
      holders: json
        .get("metadata")
        .get("relations")
        .get(name)
        .get("directly_related_user_types")
        .items()
        .map(readHolder),
      ...origins(`${type}#${name}`, rewrite),
    }));
  return { name: type, relations, ...origins(`type ${type}`, json) };
}

function readHolder(json: Input): Holder {
  json.only(["type", "relation", "wildcard", "condition"]);
  return {
    type: json.get("type").text(),
    relation: json.get("relation").optionalText(),
    everyone: json.get("wildcard").absent ? undefined : true,
    condition: json.get("condition").optionalText(),
  };
}

function readRewrite(json: Input): Rewrite {
  const [first, second] = json
    .only(REWRITES)
    .entries()
    .filter(([, body]) => !body.absent);
  if (!first || second) throw json.error(`Expected exactly one of ${REWRITES.join(", ")}.`);
  const [kind, body] = first;
  const relation = (part: Input): string => part.get("relation").text();
  switch (kind) {
    case "this":
      return { kind: "direct" };
    case "computedUserset":
      return { kind: "computed", name: relation(body) };
    case "tupleToUserset":
      return { kind: "through", link: relation(body.get("tupleset")), name: relation(body.get("computedUserset")) };
    case "difference":
      return { kind: "except", terms: [body.get("base"), body.get("subtract")].map(readRewrite) };
    default: {
      const terms = body.get("child").items().map(readRewrite);
      if (terms.length === 0) throw body.error("Expected at least one child.");
      const joined = kind === "union" ? "anyOf" : "allOf";
      return { kind: joined, terms: terms.flatMap((term) => (term.kind === joined ? term.terms : term)) };
    }
  }
}

function readParameter(json: Input): CelType {
  const name = json.get("type_name");
  const kind = name.text().replace("TYPE_NAME_", "").toLowerCase();
  if (kind === "list" || kind === "map") {
    const [of] = json.get("generic_types").items();
    return { kind, of: of ? readParameter(of) : { kind: "any" } };
  }
  const scalar = SCALARS.find((known) => known === kind);
  if (!scalar) throw name.error(`Unknown parameter type ${quote(name.text())}.`);
  return { kind: scalar };
}
