import { schemaProblem } from "../model/conform.js";
import { customRoleWith, type IamDef, type Role } from "../model/model.js";
import { problemText } from "../model/problem.js";
import type { Schema } from "../model/schema.js";
import { readHolders } from "./read-holders.js";
import type { Reader } from "./reader.js";
import type { Step, TypeDraft } from "./resource.js";

const IAM_SCHEMA: Schema = {
  kind: "object",
  closed: true,
  fields: ["collection", "get", "set", "kind"].map((name, position) => ({
    name,
    schema: { kind: "string" },
    optional: position > 1 || undefined,
  })),
};

function onlyStep(reader: Reader, { steps }: TypeDraft, kind: Step["kind"]): Step | undefined {
  const [first, second] = steps.filter((step) => step.kind === kind);
  if (second)
    reader.fail(
      "duplicate",
      reader.locate(second.site).at,
      `${kind}() is called twice on one type.`,
      "Join the two calls.",
    );
  return first;
}

export function readIam(reader: Reader, draft: TypeDraft): IamDef | undefined {
  const step = onlyStep(reader, draft, "iam");
  if (!step) return undefined;
  const { at } = reader.locate(step.site);
  const problem = schemaProblem(step.entries, IAM_SCHEMA, []);
  if (problem) reader.fail("bad-declaration", at, problemText(problem));
  return problem ? undefined : { ...(step.entries as IamDef), at };
}

/** One stand-in role for each catalogue key lets the rest of the compiler treat custom roles as any others. */
export function readCustomRoles(
  reader: Reader,
  draft: TypeDraft,
  keys: readonly string[],
): { patterns: string[]; standIns: Role[] } | undefined {
  const step = onlyStep(reader, draft, "customRoles");
  if (!step) return undefined;
  const { at } = reader.locate(step.site);
  const options = Object.fromEntries(reader.entries(step.entries, at));
  const holders = readHolders(reader, options.holders, {
    at,
    place: (...names) => reader.locate(step.site, ...names).at,
  });
  if (keys.length === 0)
    reader.fail(
      "empty",
      at,
      "Custom roles list catalogue keys, and this type has none.",
      "Declare them with catalogue().",
    );
  if (holders.some(({ condition }) => condition))
    reader.fail("bad-condition", at, "A custom role's holder cannot need a condition.", "Remove provided().");
  return {
    patterns: reader.texts(options.named, at),
    standIns: keys.map((key) => ({
      kind: "role",
      name: customRoleWith(key),
      at,
      holders,
      includes: [],
      customKey: key,
    })),
  };
}
