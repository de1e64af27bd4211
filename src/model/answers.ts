import type { Fact, ParsedFact } from "./facts.js";
import type { Span } from "./model.js";
import type { Problem } from "./problem.js";

export interface UnknownCondition {
  /** Its name, or its CEL expression. */
  readonly condition: string;
  /** The fields of the context that are missing or ill-typed. None when its function has no answer for another reason. */
  readonly problems: readonly Problem[];
}

/** Lists are sorted by code point. Pass `next` as `after` for the following page; it is null on the last. */
interface Page {
  readonly next: string | null;
  /** There only when the list may be incomplete, because these conditions were unknown. It is the same on each page. */
  readonly unknown?: readonly UnknownCondition[];
}

export interface ResourceList extends Page {
  readonly resources: readonly string[];
  /** A condition alone may allow, so resources that no fact names may be allowed too. */
  readonly open: boolean;
}

export type SubjectList = Page & {
  /** A condition reads the subject, so subjects that no fact names may be allowed too. */
  readonly open: boolean;
} & (
    | { readonly everyone: false; readonly subjects: readonly string[] }
    | { readonly everyone: true; readonly except: readonly string[] }
  );

export interface PermissionList extends Page {
  readonly permissions: readonly string[];
  /** Every role that is held, directly or not. It is the same on each page. */
  readonly roles: readonly string[];
}

/** One line of an explanation, with the lines that it rests on. */
export interface Reason {
  readonly kind: "holds" | "lacks" | "fact" | "condition" | "blocked";
  readonly text: string;
  /** The declaration, relative to the policy's folder. */
  readonly at?: Span;
  readonly fact?: Fact;
  readonly because: readonly Reason[];
}

export interface Explanation {
  readonly allowed: boolean;
  readonly reason: Reason;
  /** Every fact in `reason`. For an allow, these alone are enough. */
  readonly facts: readonly Fact[];
  /** For a deny: some sets of facts, any one of which would turn it into an allow. */
  readonly enough: readonly (readonly Fact[])[];
}

/** What an engine knows of a check. A verdict is undefined when the condition is unknown, and true when there is none. */
export interface Evidence {
  readonly allowed: boolean;
  readonly facts: readonly { readonly fact: ParsedFact; readonly verdict: boolean | undefined }[];
  /** The strays that bear on the check, and may take access away. */
  readonly strays: readonly ParsedFact[];
  /** Of a condition that stands in a permission of the resource `on`. */
  verdict(condition: string, on: string): boolean | undefined;
  /** The catalogue keys that a custom role lists. */
  keysOf(role: string): readonly string[];
}
