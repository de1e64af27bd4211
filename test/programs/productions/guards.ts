import { type Place, read } from "../generate/places.js";
import { orNothing, randomType, TAG, taggedUnion } from "../generate/random-type.js";
import type { Scope } from "../generate/scope.js";
import { around, code, Fit, logic, type Node, operator } from "../generate/tree.js";
import {
  BOOLEAN,
  has,
  isList,
  isNullish,
  membersOf,
  NUMBER,
  STRING,
  type Type,
  unionOf,
  UNKNOWN,
} from "../generate/types.js";
import { type Table, where } from "./production.js";

/** A test, and the scopes in which it passed and failed. */
export interface Branch extends Node {
  readonly yes: Scope;
  readonly no: Scope;
}

export function canBeFalsy(type: Type): boolean {
  const members = membersOf(type);
  const isEither = ({ kind }: Type) => ["string", "number", "boolean", "unknown"].includes(kind);
  return members.some(isEither) || (members.some(isNullish) && !members.every(isNullish));
}

/** Anything that may stand in an `if`. */
export function test(s: Scope): Node {
  return s.random.chance(0.8) ? s.wide(BOOLEAN) : s.wide(s.someType(canBeFalsy));
}

export function branch(s: Scope, mustBeBoolean = false): { test: Node; yes: Scope; no: Scope } {
  const place = s.random.chance(0.4) ? narrowable(s) : undefined;
  if (!place) {
    const plain = mustBeBoolean ? s.wide(BOOLEAN) : test(s);
    return { test: plain, yes: s.after(plain), no: s.after(plain) };
  }
  const { yes, no, ...guard } = s.choose(GUARDS, { place, mustBeBoolean });
  return s.random.chance(0.15) ? { test: logic`!${guard}`, yes: no, no: yes } : { test: guard, yes, no };
}

/** A place of several types, which no test has touched. */
export function narrowable(
  s: Scope,
  suits = (type: Type) => type.kind === "union" || type === UNKNOWN,
): Place | undefined {
  const known = s.place(({ type, fit }) => fit === Fit.Exact && suits(type));
  if (known && s.random.chance(0.8)) return known;
  const makers = [() => orNothing(s.draft, randomType(s.draft, 1)), taggedUnion, randomType, randomType];
  return s.supplied(s.someType(suits, (draft) => s.random.pick(makers)(draft))) ?? known;
}

export function typeName(type: Type): string {
  if (type.kind === "literal") return typeof type.value;
  return ["string", "number", "boolean", "undefined"].includes(type.kind) ? type.kind : "object";
}

export function tagOf(type: Type): Type | undefined {
  return type.kind === "object" ? type.fields.find(({ name }) => name === TAG)?.type : undefined;
}

/** Where the place is one of these members, if it can be any. */
export function knowing(s: Scope, place: Place, members: readonly Type[]): Scope {
  return members.length > 0 ? s.proving(place, unionOf(...members)) : s.proving(place, place.type, Fit.Loose);
}

function split(s: Scope, place: Place, node: Node, passes: (member: Type) => boolean): Branch {
  const side = (wanted: boolean) =>
    knowing(
      s,
      place,
      membersOf(place.type).filter((member) => passes(member) === wanted),
    );
  return { ...node, yes: side(true), no: side(false) };
}

/** `left === right`, or else `!==` with the sides swapped. */
function comparing(s: Scope, place: Place, [left, sign, right]: string[], passes: (member: Type) => boolean): Branch {
  const isNegated = s.random.chance(0.5);
  const node = operator`${left!} ${isNegated ? sign!.replace("=", "!") : sign!} ${right!}`;
  return split(s, place, reading(place, node), (member) => passes(member) !== isNegated);
}

const reading = (place: Place, node: Node): Node => ({ ...node, place: place.text });

interface Wanted {
  readonly place: Place;
  readonly mustBeBoolean: boolean;
}

const guard = (suits: (type: Type) => boolean, make: (s: Scope, place: Place) => Branch, weight = 1) =>
  where<Wanted, Branch>(
    ({ place }) => suits(place.type),
    (s, { place }) => make(s, place),
    weight,
  );

const isUnion = ({ kind }: Type): boolean => kind === "union";

const CLASSES: Partial<Record<Type["kind"], string>> = {
  date: "Date",
  set: "Set",
  map: "Map",
  array: "Array",
  tuple: "Array",
};
const classOf = ({ kind }: Type): string | undefined => CLASSES[kind];

export const GUARDS: Table<Wanted, Branch> = {
  nullishGuard: guard(
    (type) => membersOf(type).some(isNullish),
    (s, place) => comparing(s, place, [place.text, "==", "null"], isNullish),
    2,
  ),
  nothingGuard: guard(
    (type) => membersOf(type).some(isNullish),
    (s, place) => {
      const nothing = s.random.pick(membersOf(place.type).filter(isNullish));
      return comparing(s, place, [place.text, "===", nothing.text], (member) => member === nothing);
    },
  ),
  truthyGuard: guard(
    (type) => membersOf(type).some(isNullish) && !has(type, "literal") && !has(type, "boolean"),
    (s, place) => ({
      ...logic`!!${read(place)}`,
      yes: knowing(
        s,
        place,
        membersOf(place.type).filter((member) => !isNullish(member)),
      ),
      no: knowing(s, place, []),
    }),
  ),
  typeofGuard: guard(
    isUnion,
    (s, place) => {
      const name = typeName(s.random.pick(membersOf(place.type)));
      return comparing(s, place, [`typeof ${place.text}`, "===", `"${name}"`], (member) => typeName(member) === name);
    },
    0.7,
  ),
  arrayGuard: guard(
    (type) => isUnion(type) && membersOf(type).some(isList) && !has(type, "record") && !has(type, "object"),
    (s, place) => split(s, place, reading(place, code`Array.isArray(${place.text})`), isList),
    3,
  ),
  instanceGuard: guard(
    (type) => isUnion(type) && membersOf(type).some(classOf) && !has(type, "record") && !has(type, "object"),
    (s, place) => {
      const name = classOf(s.random.pick(membersOf(place.type).filter(classOf)))!;
      const node = reading(place, operator`${place.text} instanceof ${name}`);
      return split(s, place, node, (member) => classOf(member) === name);
    },
    2,
  ),
  literalGuard: guard(
    (type) => membersOf(type).every((member) => member.kind === "literal" || isNullish(member)),
    (s, place) => {
      const chosen = s.random.pick(membersOf(place.type));
      return comparing(s, place, [place.text, "===", chosen.text], (member) => member === chosen);
    },
    3,
  ),
  tagGuard: guard(
    (type) => membersOf(type).some(tagOf) && membersOf(type).every((member) => tagOf(member) ?? isNullish(member)),
    (s, place) => {
      const chosen = s.random.pick(membersOf(place.type).filter(tagOf));
      const tag = `${place.text}${membersOf(place.type).some(isNullish) ? "?." : "."}${TAG}`;
      return comparing(s, place, [tag, "===", tagOf(chosen)!.text], (member) => member === chosen);
    },
    6,
  ),
  unknownGuard: guard(
    (type) => type === UNKNOWN,
    (s, place) => {
      const type = s.random.pick([STRING, NUMBER, BOOLEAN]);
      const node = reading(place, operator`typeof ${place.text} === "${type.text}"`);
      return { ...node, yes: s.proving(place, type), no: knowing(s, place, []) };
    },
    2,
  ),
  predicateGuard: guard(
    (type) => type === UNKNOWN || (isUnion(type) && membersOf(type).includes(STRING) && !has(type, "literal")),
    (s, place) => {
      const name = s.draft.fresh();
      s.draft.declare(name, code`const ${name} = (it: unknown): it is string => typeof it === "string";`);
      return {
        ...reading(place, code`${name}(${place.text})`),
        yes: s.proving(place, STRING),
        no: knowing(s, place, []),
      };
    },
    0.5,
  ),
  guardAndMore: where<Wanted, Branch>(
    (_, s) => s.state.depth > 0,
    (s, wanted) => {
      const { yes, no, ...first } = s.with({ depth: 0 }).choose(GUARDS, wanted);
      const isAnd = s.random.chance(0.5);
      const proved = (isAnd ? yes : no).with({ depth: s.state.depth });
      const second = wanted.mustBeBoolean ? proved.wide(BOOLEAN) : test(proved);
      const node = logic`${around(first)} ${isAnd ? "&&" : "||"} ${second}`;
      const [sure, unsure] = [proved.after(second), s.after(node)];
      return { ...node, yes: isAnd ? sure : unsure, no: isAnd ? unsure : sure };
    },
    1.5,
  ),
};
