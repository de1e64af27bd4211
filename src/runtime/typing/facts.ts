/** The type of a list of facts. It blames one field of a wrong fact, and gives that field's choices. */

import type { Fact } from "../../model/facts.js";
import type { Schema } from "../types.js";
import type { At, IfAny, IfLiteral, Infers, KeysOf, Listed, Overlap } from "./common.js";
import type { Fields } from "./context.js";
import type { Name, PossibleTypes, TypeName, TypeOf } from "./names.js";

/** `Given` is any one of the facts. `List` has them by position, so that an error is about its own fact alone. */
export type Facts<S extends Schema, Given extends Fact, List = unknown> =
  | Infers<Given, readonly Given[]>
  | Infers<List>
  | IfAny<
      Given,
      [Given] extends [OnlyPlain<Given>] ? readonly Given[] : IfTelling<S, Given, Checked<S, Given, List>>,
      readonly S["fact"][]
    >;

/** Facts whose names are plain strings are checked when the call runs. */
type OnlyPlain<Given> = Given extends Fact
  ? string extends Given["relation"] & Given["resource"]
    ? Given
    : never
  : never;

/** There is nothing to find where the policy is not known, or where the facts have the client's own type. */
type IfTelling<S extends Schema, Given, Then> =
  string extends TypeName<S> ? readonly Given[] : [S["fact"]] extends [Given] ? readonly Given[] : Then;

type Checked<S extends Schema, Given, List> = IfAny<
  Correction<S, Given>,
  List extends readonly unknown[]
    ? { readonly [Position in keyof List]: Corrected<S, List[Position]> }
    : readonly Corrected<S, Given>[],
  readonly Given[]
>;

type Corrected<S extends Schema, Given> = Given extends unknown
  ? IfAny<Correction<S, Given>, Correction<S, Given>, Given>
  : never;

/** What a fact should have been, or `never` if it may be right. */
type Correction<S extends Schema, Given> = Given extends Fact
  ? [PossibleTypes<S, Given["resource"]>] extends [never]
    ? With<Given, "resource", `${TypeName<S>}:${string}`>
    : ByRelation<S, Given, Having<S["fact"], "resource", Name<TypeOf<S, Given["resource"]>>>>
  : never;

type ByRelation<S extends Schema, Given extends Fact, Permitted> = [
  Having<Permitted, "relation", Given["relation"]>,
] extends [never]
  ? With<Given, "relation", IfAny<Permitted, Listed<At<Permitted, "relation">>, "(this type has no roles or links)">>
  : BySubject<S, Given, Having<Permitted, "relation", Given["relation"]>>;

type BySubject<S extends Schema, Given extends Fact, Permitted> = [Holding<Permitted, Given["subject"]>] extends [never]
  ? With<Given, "subject", SubjectChoices<Given["subject"], At<Permitted, "subject">>>
  : ByCondition<S, Given, At<Holding<Permitted, Given["subject"]>, "condition">, At<Given, "condition">>;

type ByCondition<S extends Schema, Given extends Fact, Permitted, Carried> = [Carried] extends [{ name: string }]
  ? string extends IfAny<Carried, Carried["name"], string>
    ? Whole<S, Given>
    : [Having<Permitted, "name", Carried["name"]>] extends [never]
      ? With<
          Given,
          "condition",
          { name: IfAny<Permitted, Listed<At<Permitted, "name">>, "(this fact takes no condition)">; values?: unknown }
        >
      : ByValues<
          S,
          Given,
          NonNullable<At<Having<Permitted, "name", Carried["name"]>, "values">>,
          NonNullable<At<Carried, "values">>
        >
  : Whole<S, Given>;

type ByValues<S extends Schema, Given extends Fact, Wanted, Values> = [Values, KeysOf<Values>] extends [
  Fields<Wanted, Values>,
  string extends KeysOf<Values> ? unknown : KeysOf<Wanted>,
]
  ? Whole<S, Given>
  : With<Given, "condition", { name: string; values?: Fields<Wanted, Values> }>;

/** No one field is wrong. There may be an unknown key, or a union of which only some members are permitted. */
type Whole<S extends Schema, Given extends Fact> =
  IfAny<Exclude<keyof Given, keyof Fact>, true, false> extends true
    ? Fact
    : string extends Given["relation"] | Given["resource"] | Extract<Given["subject"], string>
      ? never
      : Given extends S["fact"]
        ? never
        : S["fact"];

type With<Given, Field, Right> = { [Key in keyof Given]: Key extends Field ? Right : Given[Key] };

/** The members whose field may hold this value. */
type Having<Union, Field, Value> = Union extends unknown ? IfAny<Overlap<Value, At<Union, Field>>, Union> : never;

type Holding<Permitted, Subject> = Permitted extends { subject: infer Holders }
  ? IfAny<Fitting<Subject, Holders>, Permitted>
  : never;

type Fitting<Subject, Holders> = Subject extends string
  ? Subject extends `${infer Type}:${infer Id}`
    ? IfLiteral<Type, FittingText<Subject, Id, Extract<Holders, Name<Type>>>, Holders>
    : IfLiteral<Subject, never, Holders>
  : FittingObject<Subject, Having<Extract<Holders, object>, "type", At<Subject, "type">>>;

/** `user:${string}` matches a wildcard and a userset too, which it does not stand for. */
type FittingText<Subject, Id extends string, Holders> = Id extends "*"
  ? Extract<Holders, Subject>
  : Id extends `${string}#${infer Relation}`
    ? IfLiteral<Relation, Extract<Subject, Extract<Holders, `${string}#${string}`>>, Holders>
    : IfLiteral<Id, Extract<Subject, Holders>, Holders>;

type FittingObject<Subject, Holder> = Holder extends unknown ? Overlap<RelationOf<Subject>, RelationOf<Holder>> : never;

type RelationOf<Subject> = Subject extends unknown
  ? IfAny<Extract<"relation", KeysOf<Subject>>, At<Subject, "relation">, undefined>
  : never;

type SubjectChoices<Subject, Holders> = Subject extends string
  ? Spelt<Holders>
  : [Having<Extract<Holders, object>, "type", At<Subject, "type">>] extends [never]
    ? With<Subject, "type", Listed<At<Holders, "type">>>
    : { type: string; id: string; relation: RelationOf<Having<Extract<Holders, object>, "type", At<Subject, "type">>> };

type Spelt<Holder> = Holder extends { type: infer Type extends string }
  ? `${Type}:<id>${Holder extends { relation: infer Relation extends string } ? `#${Relation}` : ""}`
  : Extract<Holder, `${string}:*`>;
