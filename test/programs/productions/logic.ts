import { read } from "../generate/places.js";
import { orNothing, randomPrimitive, randomType } from "../generate/random-type.js";
import type { Scope } from "../generate/scope.js";
import { code, eitherFit, Fit, fitting, logic, type Node, operator } from "../generate/tree.js";
import {
  BOOLEAN,
  has,
  INTEGER,
  isNullish,
  isPrimitive,
  membersOf,
  NUMBER,
  STRING,
  type Type,
  UNKNOWN,
  without,
} from "../generate/types.js";
import { branch, canBeFalsy, narrowable, test } from "./guards.js";
import { always, gives, givesOptional, type Table, where } from "./production.js";

export function somePrimitive(s: Scope): Type {
  const make = () => (s.random.chance(0.2) ? orNothing(s.draft, randomPrimitive(s.draft)) : randomPrimitive(s.draft));
  return s.someType((type) => isPrimitive(type) && !membersOf(type).every(isNullish), make);
}

function eitherWay(s: Scope, left: Node, sign: string, right: Node): Node {
  return s.random.chance(0.75) ? logic`${left} ${sign} ${right}` : logic`${right} ${sign} ${left}`;
}

function ordering(s: Scope, type: Type): Node {
  return operator`${s.operand(type)} ${s.random.pick(["<", "<=", ">", ">="])} ${s.operand(type)}`;
}

const isSomething = (type: Type): boolean => type !== UNKNOWN && !membersOf(type).some(isNullish);

export const LOGIC: Table = {
  conditional: always((s, type) => {
    const { test, yes, no } = branch(s);
    const [then, otherwise] = [yes.alike(type), no.alike(type)];
    return fitting(eitherFit(type, then, otherwise), operator`${test} ? ${then} : ${otherwise}`);
  }, 1.5),
  and: gives(
    BOOLEAN,
    (s) => {
      const { test, yes } = branch(s, true);
      const right = yes.any(BOOLEAN);
      return fitting(Math.min(test.fit, right.fit), logic`${test} && ${right}`);
    },
    4,
  ),
  or: gives(
    BOOLEAN,
    (s) => {
      const { test, no } = branch(s, true);
      const right = no.any(BOOLEAN);
      return fitting(Math.min(test.fit, right.fit), logic`${test} || ${right}`);
    },
    4,
  ),
  not: gives(
    BOOLEAN,
    (s) => {
      const inner = test(s);
      return fitting(inner.fit >= Fit.Wide ? Fit.Exact : Fit.Loose, logic`!${inner}`);
    },
    4,
  ),
  toBoolean: gives(BOOLEAN, (s) => code`Boolean(${test(s)})`, 0.5),
  strictEquality: gives(
    BOOLEAN,
    (s) => {
      const type = somePrimitive(s);
      return eitherWay(s, s.wide(type), s.random.pick(["===", "!=="]), s.any(type));
    },
    5,
  ),
  looseEquality: gives(
    BOOLEAN,
    (s) => {
      const type = s.random.pick([STRING, NUMBER, BOOLEAN]);
      return eitherWay(s, s.wide(type), s.random.pick(["==", "!="]), s.operand(type));
    },
    0.5,
  ),
  unknownEquality: gives(BOOLEAN, (s) =>
    eitherWay(s, s.exact(UNKNOWN), s.random.pick(["===", "!=="]), s.operand(somePrimitive(s))),
  ),
  nullTest: gives(BOOLEAN, (s) => {
    const value = s.exact(orNothing(s.draft, s.someType()));
    return eitherWay(
      s,
      value,
      s.random.pick(["==", "!=", "===", "!=="]),
      code`${s.random.pick(["null", "undefined"])}`,
    );
  }),
  numberOrder: gives(BOOLEAN, (s) => ordering(s, s.random.pick([INTEGER, INTEGER, NUMBER])), 4),
  textOrder: gives(BOOLEAN, (s) => ordering(s, STRING), 1.5),
  isArray: gives(BOOLEAN, (s) => logic`Array.isArray(${s.exact(s.random.pick([UNKNOWN, somePrimitive(s)]))})`, 0.3),
  typeOf: gives(STRING, (s) => fitting(Fit.Operand, operator`typeof ${s.any(s.someType(undefined, randomType))}`), 0.7),
  coalesce: where(
    (type) => !isNullish(type),
    (s, type) => {
      const left = s.exact(orNothing(s.draft, type));
      const right = s.after(left).alike(type);
      return fitting(isSomething(type) ? eitherFit(type, left, right) : right.fit, logic`${left} ?? ${right}`);
    },
    1.2,
  ),
  valueOr: where(
    (type) => !isNullish(type) && type !== BOOLEAN,
    (s, type) => {
      const left = s.exact(canBeFalsy(type) && s.random.chance(0.5) ? type : orNothing(s.draft, type));
      const right = s.after(left).alike(type);
      return fitting(Math.min(right.fit, eitherFit(type, left, right)), logic`${left} || ${right}`);
    },
    0.4,
  ),
  valueAnd: where(
    (type) => canBeFalsy(type) && type !== BOOLEAN,
    (s, type) => {
      const left = s.exact(type);
      const right = s.after(left).alike(type);
      return fitting(Math.min(right.fit, Fit.Operand), logic`${left} && ${right}`);
    },
    0.5,
  ),
  satisfies: always((s, type) => {
    const value = s.alike(type);
    return fitting(
      Math.min(value.fit, type === INTEGER ? Fit.Loose : Fit.Exact),
      logic`${value} satisfies ${type.text}`,
    );
  }, 0.1),
  truthyLogic: gives(
    BOOLEAN,
    (s) => {
      const left = s.wide(s.someType(canBeFalsy));
      const both = logic`${left} ${s.random.pick(["&&", "||"])} ${test(s.after(left))}`;
      return fitting(Fit.Loose, s.random.chance(0.5) ? logic`!${both}` : code`Boolean(${both})`);
    },
    1.5,
  ),
  presentAnd: givesOptional((s, type) => {
    const place = narrowable(
      s,
      (other) =>
        other.kind === "union" && other.members.length === 2 && has(other, "undefined") && has(other, "object"),
    );
    return (
      place &&
      fitting(Fit.Loose, logic`${read(place)} && ${s.proving(place, without(place.type, "undefined")).any(type)}`)
    );
  }, 0.5),
};
