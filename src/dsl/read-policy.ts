import { MODEL_FORMAT, type Model } from "../model/model.js";
import { type Rule, RULE } from "./functions.js";
import type { PolicyDraft } from "./policy.js";
import { readStatements } from "./read-statements.js";
import { readType } from "./read-type.js";
import type { Reader } from "./reader.js";
import { type Declared, TYPE } from "./resource.js";

export function readPolicy(reader: Reader, { name, options = {}, site }: PolicyDraft): Model {
  const { at, description } = reader.locate(site, String(name));
  reader.checkKeys(options, ["description", "types", "rules", "statements"], (key) => reader.locate(site, key).at);
  const types = reader.list(options.types, at).flatMap((type) => {
    const draft = (type as Partial<Declared> | undefined)?.[TYPE];
    if (!draft) reader.expected("a principal() or a resource()", type, reader.locate(site, "types").at);
    return draft ? readType(reader, draft) : [];
  });
  for (const [key, rule] of reader.entries(options.rules ?? {}, at)) {
    const ruleSite = (rule as Partial<Rule> | undefined)?.[RULE];
    if (ruleSite !== undefined) reader.functions.rule(key, ruleSite);
    else reader.expected("a rule", rule, reader.locate(site, "rules", key).at, "Wrap the function in rule().");
  }
  const statements = readStatements(reader, options.statements, at);
  return {
    format: MODEL_FORMAT,
    name: String(name),
    description: options.description ?? description,
    at,
    types,
    statements,
  };
}
