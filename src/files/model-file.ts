import { DiagnosticError, error } from "../model/diagnostic.js";
import { isRecord, kindOf } from "../model/json.js";
import { MODEL_FORMAT, type Model } from "../model/model.js";
import { expandModel, PACKED_FORMAT, type StoredModel } from "../model/stored.js";
import { validate } from "../model/validate/index.js";
import { readDataFile } from "./data.js";

/** A `model.json` that a build wrote. */
export function readModelFile(path: string): Model {
  const file = readDataFile(path);
  const refusal = (message: string, hint: string): DiagnosticError =>
    new DiagnosticError([error("bad-model", file.locate(["format"]), message, hint)]);
  const format = isRecord(file.value) ? file.value.format : undefined;
  if (format !== MODEL_FORMAT && format !== PACKED_FORMAT) {
    throw refusal(
      `Expected a Model of format ${MODEL_FORMAT} or ${PACKED_FORMAT}, but got ${kindOf(format)}.`,
      "Give a build's model.json, or upgrade Rolesmith if it is from a newer one.",
    );
  }
  const model = modelOrFault(file.value as StoredModel);
  if (typeof model === "string") throw refusal(`This Model is damaged. ${model}`, "Build the policy again.");
  return model;
}

function modelOrFault(stored: StoredModel): Model | string {
  try {
    const model = expandModel(stored);
    return validate(model).find(({ severity }) => severity === "error")?.message ?? model;
  } catch {
    return "A part of it is missing.";
  }
}
