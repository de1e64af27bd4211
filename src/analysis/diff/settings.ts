import { canonicalJson } from "../../model/json.js";
import type { Model, TypeDef } from "../../model/model.js";
import { type Change, changeOf } from "./change.js";

const SETTINGS: Record<string, (type: TypeDef | undefined) => unknown> = {
  "iam()": (type) => type?.iam && { ...type.iam, at: undefined },
  "customRoles()": (type) => type?.customRoles?.toSorted(),
};

/** Who may set roles, and which names are custom roles, change access without changing any permission. */
export function diffSettings(before: Model, after: Model): Change[] {
  const types = new Set([before, after].flatMap((model) => model.types.map(({ name }) => name)));
  return [...types].flatMap((type) =>
    Object.entries(SETTINGS).flatMap(([setting, read]) => {
      const [old, now] = [before, after].map((model) =>
        canonicalJson(read(model.types.find(({ name }) => name === type)) ?? null),
      );
      return old === now ? [] : changeOf({ kind: "setting", name: `${type}.${setting}` }, "undecided", "undecided");
    }),
  );
}
