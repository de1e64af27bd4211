import { read } from "../generate/places.js";
import { distinct, shuffled, someKey, someText } from "../generate/pools.js";
import type { Scope } from "../generate/scope.js";
import { around, code, Fit, fitting, list, type Node, operator } from "../generate/tree.js";
import {
  arrayOf,
  BOOLEAN,
  type Field,
  INTEGER,
  isAssignable,
  isOptional,
  isPrimitive,
  keyText,
  objectOf,
  STRING,
  type Type,
  UNKNOWN,
} from "../generate/types.js";
import { valueOf } from "../generate/values.js";
import { always, givesKind, type Table, where } from "./production.js";

export function primitive({ random }: Pick<Scope, "random">, type: Type): Node {
  if (type.kind === "undefined" || (type.kind === "literal" && type.isEnum))
    return fitting(Fit.Operand, code`${type.text}`);
  if (type.kind === "literal") return fitting(Fit.Operand, operator`${type.text} as const`);
  const text = JSON.stringify(valueOf(random, type));
  return { parts: [text], fit: Fit.Operand, needsBrackets: text.startsWith("-"), widens: true };
}

function holderFit(parts: readonly (readonly [Node, Type])[]): Fit {
  const fits = parts.map(([{ fit, widens }, type]) => (widens ? (type === INTEGER ? Fit.Wide : Fit.Exact) : fit));
  return Math.max(Fit.Operand, Math.min(...fits));
}

const entry = (key: string, value: Node): Node =>
  value.place === key ? code`${key}` : code`${keyText(key)}: ${value}`;
const braces = (entries: readonly Node[], fit: Fit): Node => fitting(fit, operator`{ ${list(entries)} }`);

const entriesFor = (s: Scope, fields: readonly Field[]): Node[] =>
  fields.map(({ name, type }) => entry(name, s.any(type)));

export const READS: Table = {
  variable: always((s, wanted) => {
    const fitOf = (type: Type, fit: Fit): Fit => (type.text === wanted.text ? fit : Math.min(fit, Fit.Operand));
    const place = s.place(({ type, fit }) => isAssignable(type, wanted) && fitOf(type, fit) >= s.state.need);
    return place && fitting(fitOf(place.type, place.fit), read(place));
  }, 24),
  newInput: always((s, type) => {
    const place = s.supplied(type);
    return place && read(place);
  }, 9),
};

export const LITERALS: Table = {
  primitive: where(
    (type, s) => type.kind !== "union" && isPrimitive(type) && s.state.need <= Fit.Operand,
    primitive,
    2,
  ),
  unionMember: givesKind("union", (s, { members }) => around(sameDepth(s).any(s.random.pick(members)), Fit.Loose), 3),
  anyAsUnknown: givesKind(
    "unknown",
    (s) => around(sameDepth(s).any(s.someType((type) => type !== UNKNOWN)), Fit.Loose),
    3,
  ),
  arrayLiteral: givesKind(
    "array",
    (s, { item }) => {
      const items = s.random.several(s.state.need > Fit.Operand ? 1 : 0, 3, () => s.any(item));
      const fit = items.length === 0 ? Fit.Operand : holderFit(items.map((node) => [node, item]));
      return fitting(fit, code`[${list(items)}]`);
    },
    3,
  ),
  tupleLiteral: givesKind(
    "tuple",
    (s, { items, text }) =>
      fitting(Fit.Operand, operator`[${list(items.map((item) => s.any(item)))}] satisfies ${text}`),
    4,
  ),
  objectLiteral: givesKind(
    "object",
    (s, { fields }) => {
      const given = shuffled(s.random, fields).filter(({ type }) => !isOptional(type) || s.random.chance(0.7));
      const parts = given.map(({ type }) => [s.any(type), type] as const);
      const isWhole = fields.every(({ type }) => !isOptional(type)) && holderFit(parts) === Fit.Exact;
      return braces(
        given.map(({ name }, position) => entry(name, parts[position]![0])),
        isWhole ? Fit.Exact : Fit.Operand,
      );
    },
    4,
  ),
  recordLiteral: givesKind(
    "record",
    (s, { item }) => {
      const keys = distinct(s.random.several(1, 3, () => s.random.pick([someKey, someText])(s.random)));
      // In a literal, the first sets the prototype, and TypeScript holds the second to the type of Object's own.
      const own = keys.filter((key) => key !== "__proto__" && key !== "constructor");
      return braces(
        entriesFor(
          s,
          own.map((name) => ({ name, type: item })),
        ),
        Fit.Loose,
      );
    },
    3,
  ),
};

/** Choosing a member of a type is no level of nesting. */
function sameDepth(s: Scope): Scope {
  return s.with({ depth: s.state.depth + 1 });
}

export const SPREADS: Table = {
  arraySpread: givesKind("array", (s, type) => {
    const spread = s.alike(type);
    const more = s.random.several(0, 2, () => (s.random.chance(0.5) ? s.any(type.item) : code`...${s.operand(type)}`));
    const fit = type.item === STRING || more.length === 0 ? spread.fit : Fit.Operand;
    return fitting(fit, code`[${list(shuffled(s.random, [code`...${spread}`, ...more]))}]`);
  }),
  distinctItems: where(
    (type) => type.kind === "array" && isPrimitive(type.item),
    (s, type) => {
      const items = s.exact(type);
      return s.random.chance(0.7) ? code`[...new Set(${items})]` : code`Array.from(new Set(${items}))`;
    },
  ),
  arrayFrom: givesKind("array", (s, { item }) => code`Array.from(${s.exact(arrayOf(item))})`, 0.2),
  objectUpdate: givesKind(
    "object",
    (s, type) => {
      const whole = code`...${s.exact(type)}`;
      return braces([whole, ...entriesFor(s, s.random.subset(type.fields, 0.4))], Fit.Operand);
    },
    2,
  ),
  objectMerge: givesKind(
    "object",
    (s, { fields }) => {
      const spread = s.random.subset(fields, 0.6);
      if (spread.length === 0) return undefined;
      const others = fields.filter((field) => !spread.includes(field));
      const entries = [code`...${s.exact(objectOf(spread))}`, ...entriesFor(s, others)];
      // An undeclared key of the spread would fill a field that is left out, so none is.
      return braces(shuffled(s.random, entries), Fit.Operand);
    },
    2,
  ),
  conditionalSpread: givesKind("object", (s, type) => {
    const whole = s.exact(type);
    const test = s.wide(BOOLEAN);
    const more = braces(entriesFor(s.after(test), [s.random.pick(type.fields)]), Fit.Operand);
    const spread = s.random.chance(0.5) ? operator`${test} && ${more}` : operator`${test} ? ${more} : {}`;
    return braces([code`...${whole}`, code`...${spread}`], Fit.Loose);
  }),
  recordMerge: givesKind(
    "record",
    (s, type) => braces([code`...${s.exact(type)}`, code`...${s.exact(type)}`], Fit.Loose),
    2,
  ),
};
