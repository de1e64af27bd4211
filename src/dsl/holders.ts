import type { Forward } from "./terms.js";

/** A declared principal or resource type. */
export interface TypeRef<Name extends string = string> {
  readonly typeName: Name;
}

/** Who a fact may name: a type, or text such as `"user"`, `"group#member"` or `"user:*"`. */
export type HolderSpec = TypeRef | string;
export type Holders = HolderSpec | readonly HolderSpec[];

/** Names a list of holders for reuse, and keeps its text checked by the editor. */
export function holders<const List extends readonly HolderSpec[]>(...list: List): List {
  return list;
}

export type EachHolder<Spec> = Spec extends readonly (infer Holder)[] ? Holder : Spec;

export type HolderText<Holder> = Holder extends TypeRef<infer Name> ? Name : Holder & string;

export type HolderNeeds<Text> = Text extends `${infer Type}#${infer Relation}`
  ? Forward<Type, Relation>
  : Text extends `${infer Type}:*`
    ? Forward<Type, never>
    : string extends Text
      ? never
      : Text extends string
        ? Forward<Text, never>
        : never;
