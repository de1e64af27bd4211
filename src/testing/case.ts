import type { Fact } from "../model/facts.js";
import type { Json, Span } from "../model/model.js";
import type { CheckRequest } from "../model/request.js";

/** What a case asks of an engine. */
export type Question = { readonly kind: "check"; readonly request: CheckRequest };

export interface Case {
  /** The author's name for the case, or else its question in words. */
  readonly name: string;
  readonly at?: Span;
  readonly question: Question;
  readonly expected: Json;
}

export interface CaseFile {
  readonly path: string;
  readonly facts: readonly Fact[];
  readonly cases: readonly Case[];
}

export function questionText({ request }: Question): string {
  return `${request.subject} ${request.permission} ${request.resource}`;
}
