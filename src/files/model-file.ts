import { DiagnosticError, error } from "../model/diagnostic.js";
import { isRecord, kindOf } from "../model/json.js";
import { MODEL_FORMAT, type Model } from "../model/model.js";
import { validate } from "../model/validate/index.js";
import { readDataFile } from "./data.js";

/** A `model.json` that a build wrote. */
export function readModelFile(path: string): Model {
  const file = readDataFile(path);
  const refusal = (message: string, hint: string): DiagnosticError =>
    new DiagnosticError([error("bad-model", file.locate(["format"]), message, hint)]);
  const format = isRecord(file.value) ? file.value.format : undefined;
  if (format !== MODEL_FORMAT) {
    throw refusal(
      `Expected a Model of format ${MODEL_FORMAT}, but got ${kindOf(format)}.`,
      "Give a build's model.json, or upgrade Rolesmith if it is from a newer one.",
    );
  }
  const model = file.value as Model;
  const fault = faultOf(model);
  if (fault !== undefined) throw refusal(`This Model is damaged. ${fault}`, "Build the policy again.");
  return model;
}

function faultOf(model: Model): string | undefined {
  try {
    return validate(model).find(({ severity }) => severity === "error")?.message;
  } catch {
    return "A part of it is missing.";
  }
}
