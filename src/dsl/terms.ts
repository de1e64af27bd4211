import { here, type Site } from "./site.js";

/** A registered symbol, so that two copies of this package understand each other's values. */
export const TERM = Symbol.for("rolesmith.term");

export type TermDraft = { readonly site: Site } & (
  | { readonly kind: "relation"; readonly name: string }
  | { readonly kind: "assigned"; readonly name: string }
  | { readonly kind: "condition"; readonly name?: string; readonly test: (request: never) => boolean }
  | { readonly kind: "through"; readonly link: string; readonly linkSite: Site; readonly name: string }
  | { readonly kind: "anyOf" | "allOf" | "except"; readonly terms: readonly unknown[] }
);

/** A name used before its declaration. `policy()` checks that one of `Types` has it. */
export interface Forward<Types extends string = string, Name extends string = string> {
  readonly types: Types;
  readonly name: Name;
}

/** Something that a subject holds, or does not, on a resource of type `On`. */
export interface Term<On extends string = string, Needs extends Forward = never> {
  readonly [TERM]: TermDraft & { readonly on?: readonly On[]; readonly needs?: readonly Needs[] };
}

export type ConditionDraft = Extract<TermDraft, { kind: "condition" }>;

export type AnyTerm<On extends string = string> = Term<On, Forward>;
export type NeedsOf<T> = T extends Term<string, infer Needs> ? Needs : never;
/** A slip among the terms leaves `On` a plain string, which must not make a second error of it. */
type OnOf<T> = T extends Term<infer On, Forward> ? (string extends On ? never : On) : never;
type Combined<T> = Term<OnOf<T>, NeedsOf<T>>;

/** Holds when at least one term holds. */
export function anyOf<Terms extends readonly AnyTerm[]>(...terms: Terms): Combined<Terms[number]> {
  return { [TERM]: { kind: "anyOf", terms, site: here() } };
}

/** Holds when every term holds. */
export function allOf<Terms extends readonly [AnyTerm, ...AnyTerm[]]>(...terms: Terms): Combined<Terms[number]> {
  return { [TERM]: { kind: "allOf", terms, site: here() } };
}

/** Holds when the first term holds and none of the others does. */
export function except<Terms extends readonly [kept: AnyTerm, removed: AnyTerm, ...more: AnyTerm[]]>(
  ...terms: Terms
): Combined<Terms[number]> {
  return { [TERM]: { kind: "except", terms, site: here() } };
}

export function draftOf(value: unknown): TermDraft | undefined {
  return (value as Partial<Term> | null | undefined)?.[TERM];
}

/** Answers to any name, so that a misspelt one reaches validation and is reported together with the rest. */
export function relationsHandle(): unknown {
  return handle(undefined, (name) => {
    const site = here();
    return handle({ kind: "relation", name, site }, (member) => ({
      [TERM]: { kind: "through", link: name, linkSite: site, name: member, site: here() },
    }));
  });
}

export function assignedHandle(): unknown {
  return handle(undefined, (name) => ({ [TERM]: { kind: "assigned", name, site: here() } }));
}

function handle(draft: TermDraft | undefined, member: (name: string) => unknown): unknown {
  return new Proxy(() => undefined, {
    get: (_, key) => (typeof key === "string" ? member(key) : key === TERM ? draft : undefined),
    apply: (_, __, [name]) => member(String(name)),
  });
}
