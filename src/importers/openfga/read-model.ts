import { dirname, extname, isAbsolute, join } from "node:path";
import { errors, transformer, validator } from "@openfga/syntax-transformer";
import { parseData, readDataFile } from "../../files/data.js";
import { refusal } from "../../files/source.js";
import { displayName, readText } from "../../files/text.js";
import { type Diagnostic, DiagnosticError, error, warning } from "../../model/diagnostic.js";
import { Input } from "../input.js";
import { type DslSource, fileSource, originsIn } from "./dsl-source.js";
import type { FgaModel } from "./model.js";
import { modelFromJson } from "./model-json.js";

type JsonModel = Parameters<typeof validator.validateJSON>[0];

/** A path that one file gives for another. */
export function beside(file: string, path: string): string {
  return isAbsolute(path) ? path : join(dirname(file), path);
}

/** Reads a `.fga` model, a `fga.mod` or a JSON model. */
export function readModelFile(path: string, warnings: Diagnostic[]): FgaModel {
  const extension = extname(path).toLowerCase();
  if (extension === ".json") return readJsonModel(Input.of(readDataFile(path)), warnings);
  const source = fileSource(displayName(path), readText(path));
  if (extension !== ".mod") return readDslModel(source, warnings);
  const { schema, contents } = placed([source], () => transformer.transformModFileToJSON(source.text));
  const modules = contents.value
    .map(({ value }) => beside(path, value))
    .map((file) => fileSource(file, readText(file)));
  const files = modules.map(({ name, text }) => ({ name, contents: text }));
  return fromDsl(
    placed([source, ...modules], () => transformer.transformModuleFilesToModel(files, schema.value)),
    modules,
  );
}

export function readDslModel(source: DslSource, warnings: Diagnostic[]): FgaModel {
  const json = placed([source], () => transformer.transformDSLToJSONObject(source.text) as JsonModel);
  if (/^\s*module\s/m.test(source.text) && !json.schema_version) {
    const message = `${source.name} is one module of a model.`;
    throw new DiagnosticError([error("invalid-model", undefined, message, "Import the fga.mod that lists it.")]);
  }
  validate(json, source, warnings);
  return fromDsl(json, [source]);
}

export function readJsonModel(file: Input, warnings: Diagnostic[]): FgaModel {
  // The API returns a model inside this key.
  const json = file.get("authorization_model").absent ? file : file.get("authorization_model");
  const model = modelFromJson(json, (_, part) => ({ at: part.at }));
  validate(json.value as JsonModel, { name: json.at.file, text: "", span: () => json.at }, warnings);
  return model;
}

function fromDsl(json: object, sources: readonly DslSource[]): FgaModel {
  const origins = originsIn(sources);
  const file = parseData(JSON.stringify(json), "model.json");
  const diagnose: typeof file.diagnose = ({ message, hint }) =>
    error("invalid-model", sources[0]?.span(0, 0, 1), message, hint);
  return modelFromJson(Input.of({ ...file, diagnose }), (key) => origins.get(key) ?? {});
}

function validate(json: JsonModel, source: DslSource, warnings: Diagnostic[]): void {
  placed([source], () => {
    try {
      validator.validateJSON(json, {}, source.text || undefined);
    } catch (failure) {
      if (!(failure instanceof errors.ModelValidationError) || !failure.errors.every(isHarmless)) throw failure;
      for (const fault of failure.errors) {
        const { at, message } = diagnose([source], fault);
        warnings.push(warning("model-warning", at, message));
      }
    }
  });
}

/** Faults that leave the model's meaning clear. */
function isHarmless({ metadata, msg }: errors.ModelValidationSingleError): boolean {
  const { ConditionNotUsed, DuplicatedError, RelationNoEntrypoint } = errors.ValidationError;
  if (metadata?.errorType === DuplicatedError) return /type restriction|partial relation/.test(msg);
  return metadata?.errorType === ConditionNotUsed || metadata?.errorType === RelationNoEntrypoint;
}

/** Runs the transformer, and turns what it throws into errors with places. */
function placed<Result>(sources: readonly DslSource[], work: () => Result): Result {
  try {
    return work();
  } catch (failure) {
    const faults = failure instanceof errors.BaseMultiError ? (failure.errors as Error[]) : [failure as Error];
    throw refusal(sources[0]!.name, faults, (fault) => diagnose(sources, fault));
  }
}

function diagnose(sources: readonly DslSource[], fault: Error): Diagnostic {
  const { file, line, column, msg = fault.message } = fault as Partial<errors.BaseError>;
  const source = sources.find(({ name }) => name === file) ?? sources[0]!;
  const start = Math.max(0, column?.start ?? 0);
  const at = source.span(Math.max(0, line?.start ?? 0), start, Math.max(1, (column?.end ?? 0) - start));
  return error("invalid-model", at, `In the OpenFGA model: ${msg.replace(/\.?$/, ".")}`);
}
