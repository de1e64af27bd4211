import type { Schema } from "../types.js";
import type { IfAny, IfLiteral, Overlap } from "./common.js";

export type Name<Type extends string> = `${Type}:${string}`;
export type One<Type extends string> = Name<Type> | { type: Type; id: string };
export type Userset<Type extends string, Relation extends string> =
  `${Type}:${string}#${Relation}` | { type: Type; id: string; relation: Relation };

export type TypeName<S extends Schema> = keyof S["permissions"] & string;

/** The type of a name. It is any type, if the text does not tell. */
export type TypeOf<S extends Schema, Text> = Text extends `${infer Type extends TypeName<S>}:${string}`
  ? Type
  : TypeName<S>;

/** Literal text is checked by the editor. A plain `string` is checked when the call runs. */
export type Known<S extends Schema, Text extends string> = string extends Text
  ? Text
  : Text extends Name<TypeName<S>>
    ? Text
    : `${TypeName<S>}:${string}`;

/** The types that text may name. */
export type PossibleTypes<S extends Schema, Text> = Text extends `${infer Type}:${string}`
  ? Overlap<Type, TypeName<S>>
  : IfLiteral<Text & string, never, TypeName<S>>;

/** Like `Known`, but refuses only text that cannot be right. */
export type Plausible<S extends Schema, Text> =
  string extends TypeName<S> ? string : IfAny<PossibleTypes<S, Text>, string, `${TypeName<S>}:${string}`>;

/** Add `& string` where it is used. Here, that would make an error show this name in place of the choices. */
export type PermissionOf<S extends Schema, Resource> = S["permissions"][TypeOf<S, Resource>];
