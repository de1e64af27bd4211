import type { CustomRoles } from "../../model/custom-roles.js";
import type { Fact } from "../../model/facts.js";
import type { Json } from "../../model/model.js";
import type { CheckRequest } from "../../model/request.js";

export interface Situation {
  readonly facts: readonly Fact[];
  readonly roles?: CustomRoles;
  readonly check: CheckRequest;
}

/** Each has been run on both versions, and gave the two answers shown. */
export type Example = { readonly before: Json; readonly after: Json } & (
  Situation | { readonly rule: string; readonly input: Json; readonly now?: string }
);

/** What is known of one direction of change. */
export type Finding = Example | "impossible" | "undecided";

export interface Change {
  readonly kind: "role" | "permission" | "rule" | "setting";
  /** `room.can_use`, or a rule's name. */
  readonly name: string;
  /** `different` is for a rule whose result is not a boolean, and `unproved` for a change that no example shows. */
  readonly status: "same" | "wider" | "narrower" | "both" | "different" | "unproved";
  /** Set when only one version declares it. */
  readonly declared?: "added" | "removed";
  /** False only when it is proved to allow nothing new. */
  readonly mayBeWider: boolean;
  readonly mayBeNarrower: boolean;
  readonly examples: readonly Example[];
}

export function changeOf(head: Pick<Change, "kind" | "name" | "declared">, wider: Finding, narrower: Finding): Change {
  const examples = [wider, narrower].filter((finding) => typeof finding !== "string");
  const [mayBeWider, mayBeNarrower] = [wider !== "impossible", narrower !== "impossible"];
  const shown = examples.length === 2 ? "both" : examples[0] === wider ? "wider" : "narrower";
  const status = examples.length > 0 ? shown : mayBeWider || mayBeNarrower ? "unproved" : "same";
  return { ...head, status, mayBeWider, mayBeNarrower, examples };
}

export function declaredIn(before: unknown, after: unknown): Change["declared"] {
  return !before ? "added" : !after ? "removed" : undefined;
}
