import { append } from "../model/catalog.js";
import { holderText, type Model } from "../model/model.js";
import { type Branch, dispatch, infix, literal, type Module, name, set } from "./tree.js";

/** What the Rego needs to judge a request: the types, and who may be given each role or link. */
export function schemaModule(model: Model): Module {
  const assignable = model.types.flatMap((type) => {
    const alike = new Map<string, string[]>();
    for (const relation of type.relations) {
      if (relation.kind === "permission") continue;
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
  return {
    name: "schema",
    comment: "The declared types, and the facts that the Model permits.",
    members: [
      ...dispatch(
        "is_type",
        ["type"],
        model.types.map((type) => [type.name, { body: [] }]),
      ),
      ...dispatch(
        "assignable",
        ["type", "relation"],
        assignable.length > 0
          ? assignable
          : [["", { value: literal({ link: false, holders: [] }), body: [literal(false)] }]],
      ),
    ],
  };
}
