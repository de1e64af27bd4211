import { rule } from "rolesmith";
import { fitsPattern } from "./matching.js";
import type { Call, PathEntry } from "./scope.js";

type PathCall = Call<{ action: "read" | "write"; path: string }>;

/** May the token use this synced document? A path is exact unless it ends in `*`, and the first match decides. */
export const sync = rule(({ scope, action, path }: PathCall) => {
  if (scope.sync == null) return false;
  if (scope.sync.paths == null) return true;
  const first = scope.sync.paths.find((entry) => fitsPattern(entry.path, path));
  return first != null && pathAllows(first, action);
});

/** May the token use this stored file? Every path is a plain prefix, and the first match decides. */
export const storage = rule(({ scope, action, path }: PathCall) => {
  if (scope.storage == null) return false;
  if (scope.storage.paths == null) return true;
  const first = scope.storage.paths.find((entry) => path.startsWith(entry.path));
  return first != null && pathAllows(first, action);
});

function pathAllows(entry: PathEntry, action: PathCall["action"]): boolean {
  return action === "read" || !entry.read_only;
}
