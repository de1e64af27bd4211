import { variable } from "../generate/places.js";
import { someKey } from "../generate/pools.js";
import { orNothing, randomFields, randomObject, randomPrimitive } from "../generate/random-type.js";
import type { Scope } from "../generate/scope.js";
import { code, Fit, fitting, type Node, operator } from "../generate/tree.js";
import {
  accessText,
  arrayOf,
  BOOLEAN,
  canBeInput,
  contains,
  INTEGER,
  isNullish,
  isOptional,
  isPrimitive,
  keyText,
  NUMBER,
  objectOf,
  optional,
  recordOf,
  STRING,
  type Type,
  unionOf,
  UNKNOWN,
} from "../generate/types.js";
import { anyJson, spoilt, valueOf } from "../generate/values.js";
import { cast, subject, usedAsAny } from "./casts.js";
import { constant } from "./constants.js";
import { body, passedThrough } from "./functions.js";
import type { Production, Table } from "./production.js";
import { position } from "./text.js";

// Each gives a value of any type that is asked for, so a lie can end up under any other production.

const lie = (
  make: Production["make"],
  weight = 0.7,
  suits = (type: Type) => !isNullish(type) && type !== UNKNOWN,
): Production => ({
  lies: true,
  weight,
  suits,
  make,
});

/** Calls a new function of one parameter, `it`. */
function through(s: Scope, given: Node, takes: Type, returns: Type, make: (inner: Scope) => Node): Node {
  const result = make(s.outside().declaring(variable("it", takes)));
  const name = s.draft.fresh();
  s.draft.declare(name, code`const ${name} = (it: ${takes.text}): ${returns.text} => ${result};`);
  return code`${name}(${given})`;
}

/** A field that the spread may overwrite, while TypeScript keeps its type. */
function overwritten(s: Scope, type: Type, key: string, spread: Type): Node {
  const value = s.exact(type);
  return code`({ ${keyText(key)}: ${value}, ...${s.exact(spread)} })${accessText(key)}`;
}

export const LIES: Table = {
  undeclaredKey: lie((s, type) => {
    const fields = randomFields(s.draft, 1, 2, 0);
    const isPassedOn = s.random.chance(0.6);
    const extra = { name: someKey(s.random), type: isPassedOn ? type : s.someType() };
    if (fields.some(({ name }) => name === extra.name)) return undefined;
    if (canBeInput(extra.type)) s.draft.undeclared.push(extra);
    const takes = objectOf([...fields, { ...extra, type: optional(extra.type) }]);
    return through(s, s.exact(objectOf(fields)), takes, type, (inner) =>
      isPassedOn ? code`it${accessText(extra.name)} ?? ${inner.with({ depth: 0 }).any(type)}` : body(inner, type),
    );
  }, 1.2),
  castConstant: lie((s, type) => {
    const wrong =
      (s.random.chance(0.7) ? spoilt(s.random, valueOf(s.random, type), type) : undefined) ?? anyJson(s.random);
    const text = JSON.stringify(wrong).replaceAll('"__proto__":', '["__proto__"]:');
    return constant(s, code` = ${text} as unknown as ${type.text}`);
  }),
  spreadRecord: lie((s, type) => overwritten(s, type, someKey(s.random), recordOf(s.someType()))),
  spreadUndefined: lie((s, type) => {
    const name = someKey(s.random);
    return isOptional(type) ? undefined : overwritten(s, type, name, objectOf([{ name, type: optional(type) }]));
  }),
  structuralLength: lie((s, type) => {
    const given = s.operand(s.random.pick([STRING, arrayOf(s.someType())]));
    const takes = objectOf([{ name: "length", type: INTEGER }]);
    return through(s, given, takes, type, (inner) => (type === INTEGER ? code`it.length` : body(inner, type)));
  }),
  objectAsRecord: lie(
    (s, type) => {
      const item = type.kind === "record" ? type.item : type;
      const given = s.exact(objectOf([{ name: someKey(s.random), type: item }]));
      return isOptional(item) ? undefined : passedThrough(s, given, type);
    },
    4,
    ({ kind }) => kind === "record",
  ),
  numberAsInteger: lie(
    (s) => passedThrough(s, s.wide(NUMBER), INTEGER),
    3,
    (type) => type === INTEGER,
  ),
  wrongCast: lie((s, type) => {
    const wider = isPrimitive(type) && s.random.chance(0.7) ? unionOf(type, randomPrimitive(s.draft)) : UNKNOWN;
    return cast(s, s.exact(wider), type);
  }),
  castOfAnything: lie(
    (s, type) => cast(s, operator`${subject(s, s.someType())} as ${s.random.pick(["any", "unknown"])}`, type),
    0.3,
  ),
  wrongNonNull: lie((s, type) => {
    const value = s.random.chance(0.5)
      ? s.exact(orNothing(s.draft, type))
      : code`${s.exact(arrayOf(type))}[${position(s)}]`;
    return fitting(type.kind === "union" ? Fit.Loose : Fit.Exact, code`${value}!`);
  }),
  anyInput: lie((s, type) => {
    const given = (usually: Type) => {
      const isPlain = canBeInput(usually) && !contains(usually, ({ kind }) => kind === "date");
      const place = isPlain ? s.reserved({ kind: "unknown", text: "any", usually }) : undefined;
      return place ? code`${place.text}` : operator`${s.any(usually)} as any`;
    };
    return s.random.chance(0.4) ? cast(s, given(type), type) : usedAsAny(s, type, given);
  }),
  lyingPredicate: lie((s, type) => {
    const verdict = s.outside({ depth: 1 }).declaring(variable("it", UNKNOWN)).any(BOOLEAN);
    const name = s.draft.fresh();
    s.draft.declare(name, code`const ${name} = (it: unknown): it is ${type.text} => ${verdict};`);
    const given = s.any(s.random.pick([UNKNOWN, type, randomObject(s.draft, 0)]));
    return through(s, given, UNKNOWN, type, () => code`${name}(it) ? it : ${s.outside({ depth: 0 }).any(type)}`);
  }),
};
