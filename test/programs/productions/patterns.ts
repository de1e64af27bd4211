import { type Place, variable } from "../generate/places.js";
import type { Scope } from "../generate/scope.js";
import { code, Fit, list, type Node } from "../generate/tree.js";
import { arrayOf, has, keyText, objectOf, optional, type Type, type TypeOf, without } from "../generate/types.js";
import { always, type Table, where } from "./production.js";

/** What stands left of `=`, or for a parameter, and the variables that it declares. */
export interface Pattern extends Node {
  readonly places: readonly Place[];
}

interface Wanted {
  readonly type: Type;
  readonly name: string;
}

export const pattern = (s: Scope, type: Type, name = s.draft.fresh()): Pattern => s.choose(PATTERNS, { type, name });

export function maybeShadowing(s: Scope): string {
  const visible = [...s.places.map(({ root }) => root), ...s.callables.map(({ name }) => name)];
  return visible.length > 0 && s.random.chance(0.2) ? s.random.pick(visible) : s.draft.fresh();
}

/** One element of a pattern, which may have a default if it can be undefined. */
function element(s: Scope, type: Type): Pattern {
  if (type.kind !== "union" || !has(type, "undefined") || s.random.chance(0.4)) return pattern(s, type);
  const [name, present] = [s.draft.fresh(), without(type, "undefined")];
  const fallback = s.any(present);
  const fit =
    fallback.fit === Fit.Exact || present.kind === "string" ? Fit.Exact : fallback.widens ? Fit.Operand : Fit.Loose;
  return { ...code`${name} = ${fallback}`, places: [variable(name, present, fit)] };
}

function rest(s: Scope, type: Type): Pattern {
  const name = s.draft.fresh();
  return { ...code`...${name}`, places: [variable(name, type)] };
}

const HOLE: Pattern = { ...code` `, places: [] };
const placesOf = (parts: readonly Pattern[]): Place[] => parts.flatMap(({ places }) => places);

const ofKind = <Kind extends Type["kind"]>(
  kind: Kind,
  make: (s: Scope, type: TypeOf<Kind>) => Pattern | undefined,
  weight: number,
) =>
  where<Wanted, Pattern>(
    ({ type }) => type.kind === kind,
    (s, { type }) => make(s, type as TypeOf<Kind>),
    weight,
  );

function fieldsPattern(s: Scope, { fields }: TypeOf<"object">, hasRest: boolean): Pattern | undefined {
  const taken = fields.filter((_, position) => position === 0 || s.random.chance(hasRest ? 0.3 : 0.8));
  if (hasRest && taken.length === fields.length) return undefined;
  const parts: Pattern[] = taken.map(({ name, type }) => {
    const inner = element(s, type);
    return { ...code`${keyText(name)}: ${inner}`, places: inner.places };
  });
  if (hasRest) parts.push(rest(s, objectOf(fields.filter((field) => !taken.includes(field)))));
  return { ...code`{ ${list(parts)} }`, places: placesOf(parts) };
}

const bracketed = (parts: readonly Pattern[]): Pattern => ({ ...code`[${list(parts)}]`, places: placesOf(parts) });

export const PATTERNS: Table<Wanted, Pattern> = {
  name: always((_, { type, name }: Wanted) => ({ ...code`${name}`, places: [variable(name, type)] }), 3),
  objectPattern: ofKind("object", (s, type) => fieldsPattern(s, type, false), 2),
  objectRest: ofKind("object", (s, type) => fieldsPattern(s, type, true), 1),
  tuplePattern: ofKind("tuple", (s, { items }) => bracketed(items.map((item) => element(s, item))), 4),
  arrayPattern: ofKind(
    "array",
    (s, { item }) =>
      bracketed([...s.random.subset([HOLE], 0.2), ...s.random.several(1, 2, () => element(s, optional(item)))]),
    0.7,
  ),
  arrayRest: ofKind("array", (s, { item }) => bracketed([element(s, optional(item)), rest(s, arrayOf(item))]), 0.7),
};
