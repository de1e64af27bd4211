import { MODEL_FORMAT, type Model } from "../model/model.js";
import { expandModel, type StoredModel } from "../model/stored.js";
import { EngineError } from "./errors.js";

/** Every way in takes a Model as it is stored, since programs pass a parsed `model.json`. */
export function readModel(stored: StoredModel): Model {
  const model = expandModel(stored);
  if (model.format !== MODEL_FORMAT) {
    throw new EngineError(
      "no-policy",
      `${model.name} is in a format that is unknown here. Update the rolesmith package.`,
    );
  }
  return model;
}
