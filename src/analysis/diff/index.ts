import type { Model } from "../../model/model.js";
import { type Progress, QUIET } from "../../model/progress.js";
import type { Change } from "./change.js";
import { diffRelations } from "./relations.js";
import { diffRules } from "./rules.js";
import { diffSettings } from "./settings.js";

/** One entry for every role, permission and rule of either version, and one for each setting that differs. */
export function diffModels(before: Model, after: Model, progress: Progress = QUIET): Change[] {
  return [...diffRelations(before, after, progress), ...diffRules(before, after), ...diffSettings(before, after)];
}
