import { extname } from "node:path";
import { parseData } from "../../files/data.js";
import { hasStraySpace, straySpaceWarning } from "../../files/stray-space.js";
import { displayName, readText } from "../../files/text.js";
import { type Diagnostic, warning } from "../../model/diagnostic.js";
import { Input } from "../input.js";
import { type Assertion, type KeyCheck, readAssertions } from "./assertions.js";
import { inlineSource } from "./dsl-source.js";
import type { FgaModel } from "./model.js";
import { beside, readDslModel, readJsonModel, readModelFile } from "./read-model.js";
import { readTupleFile, readTuples, type Tuple } from "./tuples.js";

export interface StoreTest {
  readonly name?: string;
  readonly tuples: readonly Tuple[];
  readonly assertions: readonly Assertion[];
}

export interface Store {
  readonly name?: string;
  readonly model: FgaModel;
  readonly tuples: readonly Tuple[];
  readonly tests: readonly StoreTest[];
}

const SHARED_KEYS = ["name", "description", "tuples", "tuple_file", "tuple_files"];

/** Reads a store file, or a model as a store with no tuples and no tests. */
export function readStore(path: string, warnings: Diagnostic[]): Store {
  if (![".yaml", ".yml", ".json"].includes(extname(path).toLowerCase())) {
    return { model: readModelFile(path, warnings), tuples: [], tests: [] };
  }
  const text = readText(path);
  const store = Input.of(parseData(text, displayName(path), warnings));
  if (!store.get("type_definitions").absent || !store.get("authorization_model").absent) {
    return { model: readJsonModel(store, warnings), tuples: [], tests: [] };
  }
  const checkKeys: KeyCheck = (input, known) => {
    for (const { code, at, message, hint } of input.strays(known))
      warnings.push(warning(code, at, `${message} It is left out.`, hint));
  };
  checkKeys(store, [...SHARED_KEYS, "model", "model_file", "tests"]);
  const model = modelOf(store, path, text, warnings);
  const tests = store
    .get("tests")
    .items()
    .map((test): StoreTest => {
      checkKeys(test, [...SHARED_KEYS, "check", "list_objects", "list_users"]);
      return {
        name: nameOf(test),
        tuples: tuplesOf(test, path, warnings),
        assertions: readAssertions(test, checkKeys),
      };
    });
  const tuples = tuplesOf(store, path, warnings);
  for (const { user, object, input } of [tuples, ...tests.map((test) => test.tuples)].flat()) {
    for (const name of [user, object]) if (hasStraySpace(name)) warnings.push(straySpaceWarning(name, input.at));
  }
  return { name: nameOf(store), model, tuples, tests };
}

function nameOf(part: Input): string | undefined {
  return part.get("name").label() ?? part.get("description").optionalText();
}

function modelOf(store: Input, path: string, text: string, warnings: Diagnostic[]): FgaModel {
  const [inline, file] = [store.get("model"), store.get("model_file")];
  const [model, modelPath] = [inline.optionalText(), file.optionalText()];
  if (model === undefined) {
    if (modelPath === undefined) throw store.error("The file has no model.", "Give it model or model_file.");
    return readModelFile(beside(path, modelPath), warnings);
  }
  if (modelPath !== undefined)
    warnings.push(warning("two-models", file.at, "model_file is left out, because the file has a model."));
  return readDslModel(inlineSource(model, inline.at, text), warnings);
}

function tuplesOf(part: Input, path: string, warnings: Diagnostic[]): Tuple[] {
  const files = [part.get("tuple_file"), ...part.get("tuple_files").items()].flatMap(
    (file) => file.optionalText() ?? [],
  );
  return [...files.flatMap((file) => readTupleFile(beside(path, file), warnings)), ...readTuples(part.get("tuples"))];
}
