import { dirname, extname, isAbsolute, join } from "node:path";
import { errors, transformer, validator } from "@openfga/syntax-transformer";
import { parseData, readDataFile } from "../../files/data.js";
import { refusal } from "../../files/source.js";
import { displayName, readText } from "../../files/text.js";
import { type Diagnostic, DiagnosticError, error, warning } from "../../model/diagnostic.js";
import type { Span } from "../../model/model.js";
import { Input } from "../input.js";
import { type DslSource, fileSource, originsIn } from "./dsl-source.js";
import { Mask } from "./mask.js";
import type { FgaModel } from "./model.js";
import { modelFromJson } from "./model-json.js";
import { joinModules, type JsonModel, placeInModules } from "./modules.js";

/** Says where one of the transformer's faults is, and words it. */
type Diagnose = (fault: Error) => Diagnostic;

/** A path that one file gives for another. */
export function beside(file: string, path: string): string {
  return isAbsolute(path) ? path : join(dirname(file), path);
}

/** Reads a `.fga` model, a `fga.mod` or a JSON model. */
export function readModelFile(path: string, warnings: Diagnostic[]): FgaModel {
  const extension = extname(path).toLowerCase();
  if (extension === ".json") return readJsonModel(Input.of(readDataFile(path)), warnings);
  const source = fileSource(displayName(path), readText(path));
  return extension === ".mod" ? readModules(path, source, warnings) : readDslModel(source, warnings);
}

function readModules(path: string, list: DslSource, warnings: Diagnostic[]): FgaModel {
  const { schema, contents } = placed(list.name, byLine(list), () => transformer.transformModFileToJSON(list.text));
  const files = new Set(contents.value.map(({ value }) => beside(path, value)));
  const sources = [...files].map((file) => fileSource(file, readText(file)));
  const mask = new Mask(sources.map(({ text }) => text).join("\n"));
  const modules = sources.map((source) => {
    const parsed = placed(source.name, byLine(source, mask), () =>
      transformer.transformModularDSLToJSONObject(mask.hide(source.text)),
    );
    return { source, json: parsed.authorizationModel, extensions: new Set(parsed.typeDefExtensions.values()) };
  });
  const json = joinModules(modules, schema.value, mask);
  const place = placeInModules(sources, mask);
  const diagnose: Diagnose = (fault) => modelError(fault, place(fault) ?? list.span(0, 0, 1), mask);
  validate(list.name, diagnose, warnings, json);
  return fromDsl(json, sources, mask);
}

export function readDslModel(source: DslSource, warnings: Diagnostic[]): FgaModel {
  const mask = new Mask(source.text);
  const [text, diagnose] = [mask.hide(source.text), byLine(source, mask)];
  const json = placed(source.name, diagnose, () => transformer.transformDSLToJSONObject(text) as JsonModel);
  if (/^\s*module\s/m.test(source.text) && !json.schema_version) {
    const message = `${source.name} is one module of a model.`;
    throw new DiagnosticError([error("invalid-model", undefined, message, "Import the fga.mod that lists it.")]);
  }
  validate(source.name, diagnose, warnings, json, text);
  return fromDsl(json, [source], mask);
}

export function readJsonModel(file: Input, warnings: Diagnostic[]): FgaModel {
  // The API returns a model inside this key.
  const json = file.get("authorization_model").absent ? file : file.get("authorization_model");
  const model = modelFromJson(json, (_, part) => ({ at: part.at }));
  const text = JSON.stringify(json.value);
  const mask = new Mask(text);
  const diagnose: Diagnose = (fault) => modelError(fault, json.at, mask);
  validate(json.at.file, diagnose, warnings, JSON.parse(mask.hide(text)) as JsonModel);
  return model;
}

function fromDsl(json: object, sources: readonly DslSource[], mask: Mask): FgaModel {
  const origins = originsIn(sources);
  const file = parseData(mask.show(JSON.stringify(json)), "model.json");
  const diagnose: typeof file.diagnose = ({ message, hint }) =>
    error("invalid-model", sources[0]?.span(0, 0, 1), message, hint);
  return modelFromJson(Input.of({ ...file, diagnose }), (key) => origins.get(key) ?? {});
}

function validate(file: string, diagnose: Diagnose, warnings: Diagnostic[], json: JsonModel, dsl?: string): void {
  try {
    validator.validateJSON(json, {}, dsl);
  } catch (failure) {
    const faults = faultsIn(failure);
    const serious = faults.filter((fault) => !isHarmless(fault));
    if (serious.length > 0) throw refusal(file, serious, diagnose);
    for (const { at, message } of faults.map(diagnose)) warnings.push(warning("model-warning", at, message));
  }
}

/** Faults that leave the model's meaning clear. */
function isHarmless(fault: Error): boolean {
  if (!(fault instanceof errors.ModelValidationSingleError)) return false;
  const { metadata, msg } = fault;
  const { ConditionNotUsed, DuplicatedError, RelationNoEntrypoint } = errors.ValidationError;
  if (metadata?.errorType === DuplicatedError) return /type restriction|partial relation/.test(msg);
  return metadata?.errorType === ConditionNotUsed || metadata?.errorType === RelationNoEntrypoint;
}

/** Runs the transformer, and turns what it throws into errors with places. */
function placed<Result>(file: string, diagnose: Diagnose, work: () => Result): Result {
  try {
    return work();
  } catch (failure) {
    throw refusal(file, faultsIn(failure), diagnose);
  }
}

function faultsIn(failure: unknown): Error[] {
  return failure instanceof errors.BaseMultiError ? (failure.errors as Error[]) : [failure as Error];
}

/** For faults that give their own line. */
function byLine(source: DslSource, mask?: Mask): Diagnose {
  return (fault) => {
    const { line, column } = fault as Partial<errors.BaseError>;
    const start = Math.max(0, column?.start ?? 0);
    const at = source.span(Math.max(0, line?.start ?? 0), start, Math.max(1, (column?.end ?? 0) - start));
    return modelError(fault, at, mask);
  };
}

function modelError(fault: Error, at: Span, mask?: Mask): Diagnostic {
  const { msg = fault.message } = fault as Partial<errors.BaseError>;
  return error("invalid-model", at, `In the OpenFGA model: ${(mask?.show(msg) ?? msg).replace(/\.?$/, ".")}`);
}
