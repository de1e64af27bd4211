import { Catalog } from "../catalog.js";
import type { Diagnostic } from "../diagnostic.js";
import type { Model } from "../model.js";
import { cycleErrors } from "./cycles.js";
import { declarationErrors } from "./declarations.js";
import { referenceErrors } from "./references.js";
import { serviceErrors } from "./service.js";

/** Every fault in a Model at once. The back end may assume a Model with no errors. */
export function validate(model: Model): Diagnostic[] {
  const catalog = new Catalog(model);
  return [...declarationErrors(model), ...referenceErrors(catalog), ...cycleErrors(catalog), ...serviceErrors(catalog)];
}
