/** Joins the modules of a `fga.mod`. The transformer's own join fails on a module with no types, and on any warning. */
import type { errors, validator } from "@openfga/syntax-transformer";
import { refusal } from "../../files/source.js";
import { type Diagnostic, error } from "../../model/diagnostic.js";
import type { Span } from "../../model/model.js";
import { type DslSource, originsIn } from "./dsl-source.js";
import type { Mask } from "./mask.js";

export type JsonModel = Parameters<typeof validator.validateJSON>[0];
type JsonType = JsonModel["type_definitions"][number];

export interface Module {
  readonly source: DslSource;
  readonly json: Partial<JsonModel>;
  /** Those of its types that say `extend`. */
  readonly extensions: ReadonlySet<JsonType>;
}

export function joinModules(modules: readonly Module[], schema: string, mask: Mask): JsonModel {
  const types = new Map<string, JsonType>();
  const conditions: NonNullable<JsonModel["conditions"]> = {};
  const faults: Diagnostic[] = [];
  function fail(source: DslSource, key: string, message: string): void {
    const at = originsIn([source]).get(mask.show(key))?.at ?? source.span(0, 0, 1);
    faults.push(error("invalid-model", at, `In the OpenFGA model: ${mask.show(message)}.`));
  }

  for (const { source, json, extensions } of modules) {
    if (json.schema_version !== undefined) fail(source, "", 'the file is not a module. Start it with "module NAME"');
    for (const type of json.type_definitions ?? []) {
      if (extensions.has(type)) continue;
      if (types.has(type.type)) fail(source, `type ${type.type}`, `the type \`${type.type}\` is a duplicate`);
      else types.set(type.type, type);
    }
    for (const [name, condition] of Object.entries(json.conditions ?? {})) {
      if (name in conditions) fail(source, `condition ${name}`, `duplicate condition ${name}`);
      conditions[name] = condition;
    }
  }
  // A module may extend a type of one that is listed after it.
  for (const { source, extensions } of modules) {
    for (const { type: name, relations = {}, metadata } of extensions) {
      const type = types.get(name);
      if (!type) {
        fail(source, `extend type ${name}`, `extended type ${name} does not exist`);
        continue;
      }
      for (const relation of Object.keys(relations).filter((one) => type.relations?.[one]))
        fail(source, `${name}#${relation}`, `relation ${relation} already exists on type ${name}`);
      type.relations = { ...type.relations, ...relations };
      type.metadata = { ...type.metadata, relations: { ...type.metadata?.relations, ...metadata?.relations } };
    }
  }
  if (faults.length > 0) throw refusal("The model", faults, (fault) => fault);
  return { id: "", schema_version: schema, type_definitions: [...types.values()], conditions };
}

/** The validator has no text for a joined model, so a fault is placed by the declaration that it names. */
export function placeInModules(sources: readonly DslSource[], mask: Mask): (fault: Error) => Span | undefined {
  const origins = originsIn(sources);
  const lines = new Map(sources.map(({ name, text }) => [name, text.split("\n")]));
  return (fault) => {
    const { type, offendingType, relation, symbol = "" } = (fault as errors.ModelValidationSingleError).metadata ?? {};
    const owner = offendingType ?? type;
    const keys = [`${owner}#${relation}`, `${owner}#${symbol}`, `condition ${symbol}`, `type ${owner ?? symbol}`];
    // A fault in a relation's own name does not give its type.
    if (owner === undefined) keys.push(...[...origins.keys()].filter((key) => key.endsWith(`#${symbol}`)));
    const at = keys.map((key) => origins.get(mask.show(key))?.at).find(Boolean);
    if (!at) return undefined;
    const word = mask.show(symbol);
    const start = lines.get(at.file)![at.line - 1]!.indexOf(word, at.column - 1 + at.length);
    return word === "" || start < 0 ? at : { ...at, column: start + 1, length: word.length };
  };
}
