import type { Inferring } from "../../model/inferring.js";

export type { Inferring };

/** `Inferring`, as a member of a union. Of an argument that is a union of objects, this infers only one. */
export type Infers<Given, Site = Given> = Inferring<Given, never, Site>;

/** For text. A caller's own type parameter, which would leave every check pending, is inferred as `never`. */
export type InfersText<Given extends string> = Infers<Given, `${Given}`>;

/** What `InfersText` found. */
export type Text<Given> = IfAny<Given, Given, string>;

/** The members of `Left` that a value of `Right` may be: `string` may be `"pro"`, and `"pro"` may be a `string`. */
export type Overlap<Left, Right> = Extract<Left, Right> | Extract<Right, Left>;

export type IfAny<Members, Then, Else = never> = [Members] extends [never] ? Else : Then;

/** Every key of any member. */
export type KeysOf<Union> = Union extends unknown ? keyof Union : never;

/** What any member holds under a key. */
export type At<Union, Key> = Union extends unknown ? (Key extends keyof Union ? Union[Key] : never) : never;

/** The same names, which an error then lists in place of the alias that they came by. */
export type Listed<Names> = Names extends string ? Names : never;
