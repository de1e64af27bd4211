/** The type of a request's `context`. It refuses only what cannot be right, so any wider value passes. */

import type { Schema } from "../types.js";
import type { At, IfAny, KeysOf, Listed, Overlap, Text } from "./common.js";

/** Any fact may carry a CEL condition, which reads this. */
type Cel = { request: { time: string } };

/** What the conditions behind these permissions read, as a union. A client of the first release does not tell. */
export type Read<S extends Schema, Type, Permission = string> = ReadBy<At<S, "context">, Text<Type>, Text<Permission>>;

type ReadBy<Need, Type, Permission> = Need extends { of: infer Context; behind: infer Behind }
  ? IfAny<Overlap<Permission, At<Behind, Overlap<Type, keyof Behind>>>, Context>
  : never;

/** Where nothing is read, no key can be wrong. */
export type Context<Wanted, Given> = IfAny<
  Wanted,
  Fields<Wanted, Given> | IfAny<Extract<keyof Cel, KeysOf<Given>>, Fields<Wanted | Cel, Given>>,
  object
>;

/** Each key is optional. The compiler itself finds an unknown key, and only in a literal. */
export type Fields<Wanted, Given> = unknown extends Wanted
  ? object
  : string extends KeysOf<Wanted>
    ? object & { [Key in keyof Given]?: Value<At<Wanted, Key>, Held<Given, Key>> | undefined }
    : object & { [Key in KeysOf<Wanted>]?: Value<At<Wanted, Key>, Held<Given, Key>> | undefined };

/** A value whose keys are not known, such as a plain `object`, may hold anything. */
type Held<Given, Key> = Given extends unknown
  ? string extends IfAny<keyof Given, keyof Given, string>
    ? unknown
    : At<Given, Key>
  : never;

type Scalar = string | number | boolean | null | Date;
type List = readonly unknown[];
type Records<Union> = Exclude<Extract<Union, object>, Scalar | List>;
type Items<Union> = Union extends List ? Union[number] : never;

type Value<Wanted, Given> = unknown extends Wanted
  ? unknown
  : | Extract<Wanted, Scalar>
    | IfAny<Extract<Wanted, List>, readonly Value<Items<Wanted>, Items<Given>>[]>
    | IfAny<Records<Wanted>, Fields<Records<Wanted>, Records<Given>>>
    | Wider<Wanted, Given>;

/** If the value may be right, then all else that it may be, such as the `null` of a header. */
type Wider<Wanted, Given> = unknown extends Given
  ? Given
  : IfAny<Overlap<Given, Extract<Wanted, Scalar> | Kinds<Wanted>>, Exclude<Given, Kinds<Wanted>>>;

/** The values that are judged by their parts. */
type Kinds<Wanted> = Wanted extends Scalar ? never : Wanted extends List ? List : object;

/**
 * The same for what a callback returns, where the compiler finds no unknown key. A key is taken for a slip when it
 * stands in a literal, which `const` inference makes read-only, and is spelt nearly like a wanted key that is missing.
 */
export type Returned<Wanted, Given, Written> = IfAny<
  Wanted,
  Context<Wanted, Given> & { [Key in Misspelt<Wanted, Written>]: UnknownKey<Listed<KeysOf<Wanted>>> },
  object
>;

type Misspelt<Wanted, Given> =
  Given extends Record<string, unknown>
    ? string extends keyof Given | KeysOf<Wanted>
      ? never
      : IfSame<
          Given,
          Readonly<Given>,
          Near<Exclude<keyof Given, KeysOf<Wanted | Cel>>, Exclude<KeysOf<Wanted>, keyof Given>>
        >
    : never;

/** Two keys are near if they are the same once each has lost at most one letter, whatever their case. */
type Near<Key, Missing> = Key extends string ? IfAny<Extract<Spellings<Key>, Spellings<Missing>>, Key> : never;

type Spellings<Key> = Key extends string ? WithoutALetter<Lowercase<Key>> : never;

type WithoutALetter<Rest, Before extends string = "", Found = never> = Rest extends `${infer Letter}${infer After}`
  ? WithoutALetter<After, `${Before}${Letter}`, Found | `${Before}${After}`>
  : Exclude<Found | Before, "">;

type IfSame<Left, Right, Then> =
  (<T>() => T extends Left ? 1 : 0) extends <T>() => T extends Right ? 1 : 0 ? Then : never;

export interface UnknownKey<Choices> {
  readonly choices: Choices;
}
