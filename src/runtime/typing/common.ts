import type { Inferring } from "../../model/inferring.js";

export type { Inferring };

/** `Inferring`, as a member of a union. Of an argument that is a union of objects, this infers only one. */
export type Infers<Given, Site = Given> = Inferring<Given, never, Site>;

/** For text. A caller's own type parameter, which would leave every check pending, is inferred as `never`. */
export type InfersText<Given extends string> = Infers<Given, `${Given}`>;

/** What `InfersText` found. */
export type Text<Given> = IfAny<Given, Given, string>;

/** What a value of `Given` may be, among `Wanted`: a `string` may be `"pro"`. A literal is not held to each of thousands. */
export type Overlap<Given, Wanted> = Given extends Wanted
  ? Given
  : Given extends string
    ? IfLiteral<Given, never, Extract<Wanted, Given extends object ? string : Given>>
    : Extract<Wanted, Given extends number & object ? number : Given>;

/** One exact text, rather than a pattern, a brand or any `string`. */
export type IfLiteral<Given extends string, Then, Else> =
  Record<never, never> extends Record<Given, true> ? Else : Then;

export type IfAny<Members, Then, Else = never> = [Members] extends [never] ? Else : Then;

/** `Then` while `S` is a caller's own type parameter, which leaves every check pending. Otherwise `never`. */
export type WhileGeneric<S, Then = object> = { pending: Then }["pending" & keyof (S extends unknown ? unknown : never)];

/** Every key of any member. */
export type KeysOf<Union> = Union extends unknown ? keyof Union : never;

/** What any member holds under a key. */
export type At<Union, Key> = Union extends unknown ? (Key extends keyof Union ? Union[Key] : never) : never;

/** The same names, which an error then lists in place of the alias that they came by. */
export type Listed<Names> = Names extends string ? Names : never;
