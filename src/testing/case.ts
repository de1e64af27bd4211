import type { CustomRoles } from "../model/custom-roles.js";
import type { Diagnostic } from "../model/diagnostic.js";
import type { Fact } from "../model/facts.js";
import type { Json, Span } from "../model/model.js";
import { type CheckRequest, LIST_KEYS, type ListKind } from "../model/request.js";
import { type ListQuestion, listText } from "./lists.js";

/** What a case asks of an engine. */
export type Question =
  | { readonly kind: "check"; readonly request: CheckRequest }
  | { readonly kind: "rule"; readonly rule: string; readonly input: Json; readonly now?: string }
  | ListQuestion;

export interface Case {
  /** The author's name for the case, or else its question in words. */
  readonly name: string;
  readonly at?: Span;
  readonly question: Question;
  /** Absent when the case is `invalid`. */
  readonly expected?: Json;
  /** Every engine must refuse the input. */
  readonly invalid?: true;
  /** Why the input does not have the rule's type. */
  readonly illTyped?: string;
}

export interface CaseFile {
  readonly path: string;
  readonly facts: readonly Fact[];
  readonly roles?: CustomRoles;
  /** The time of each request that gives none of its own. */
  readonly now?: string;
  readonly cases: readonly Case[];
  readonly warnings?: readonly Diagnostic[];
}

export function questionText(question: Question): string {
  if (question.kind === "rule") return `${question.rule} ${JSON.stringify(question.input)}`;
  if (question.kind !== "check") return listText(question);
  const { subject, permission, resource } = question.request;
  return `${subject} ${permission} ${resource}`;
}

/** The list that a case asks for, by its key. */
export function listKindOf(written: object): ListKind | undefined {
  return (Object.keys(LIST_KEYS) as ListKind[]).find((kind) => kind in written);
}

/** A refusal grants nothing, which is all that these two answers claim. */
export function expectsNo({ expected }: Case): boolean {
  return expected === false || expected === null;
}
