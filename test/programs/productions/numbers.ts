import type { Scope } from "../generate/scope.js";
import { around, code, Fit, fitting, list, type Node, operator } from "../generate/tree.js";
import { arrayOf, BOOLEAN, INTEGER, STRING, NUMBER, UNKNOWN } from "../generate/types.js";
import { gives, type Production, type Table } from "./production.js";

/** For a whole number that TypeScript knows only as `number`. */
export const counts = (make: (s: Scope) => Node, weight = 1): Production =>
  gives(INTEGER, (s) => fitting(Fit.Wide, make(s)), weight);

const arithmetic = (sign: string) => counts((s) => operator`${s.operand(INTEGER)} ${sign} ${s.operand(INTEGER)}`, 1.2);
const fractional = (sign: string) =>
  gives(NUMBER, (s) => operator`${s.operand(NUMBER)} ${sign} ${s.operand(NUMBER)}`, 1.2);
const wholeOrNot = (s: Scope): Node => s.operand(s.random.chance(0.7) ? INTEGER : NUMBER);
const bitwise = (sign: string) => counts((s) => operator`${wholeOrNot(s)} ${sign} ${wholeOrNot(s)}`, 0.5);
const numberTest = (name: string) =>
  gives(BOOLEAN, (s) => code`Number.${name}(${s.any(s.random.pick([NUMBER, UNKNOWN]))})`, 0.5);
const numeral = (s: Scope): Node => (s.random.chance(0.7) ? code`String(${s.any(NUMBER)})` : s.any(STRING));
const reading = (name: string) => gives(NUMBER, (s) => code`${name}(${numeral(s)})`, 0.6);
const rounding = (name: string) => counts((s) => code`Math.${name}(${s.any(NUMBER)})`, 0.4);
const reaches = (name: string) =>
  gives(BOOLEAN, (s) => operator`Math.${name}(...${s.operand(arrayOf(NUMBER))}) >= ${s.operand(NUMBER)}`, 0.4);
const division = (name: string) =>
  counts((s) => code`Math.${name}(${s.operand(INTEGER)} / ${s.operand(INTEGER)})`, 0.7);
const extreme = (s: Scope, make: () => Node): Node =>
  code`Math.${s.random.pick(["min", "max"])}(${list(s.random.several(1, 3, make))})`;

export const NUMBERS: Table = {
  add: arithmetic("+"),
  subtract: arithmetic("-"),
  multiply: arithmetic("*"),
  remainder: arithmetic("%"),
  floorDivision: division("floor"),
  truncDivision: division("trunc"),
  minus: gives(INTEGER, (s) => fitting(Fit.Operand, operator`-${s.operand(INTEGER)}`), 0.5),
  abs: counts((s) => code`Math.abs(${s.operand(INTEGER)})`, 0.5),
  roundWhole: counts((s) => code`Math.${s.random.pick(["floor", "trunc"])}(${s.operand(INTEGER)})`, 0.3),
  safeLimit: gives(NUMBER, (s) => code`Number.${s.random.pick(["MAX", "MIN"])}_SAFE_INTEGER`, 0.6),
  wholeExtreme: counts((s) => extreme(s, () => s.operand(INTEGER))),
  extreme: gives(NUMBER, (s) => extreme(s, () => s.any(NUMBER)), 3),
  integerAsNumber: gives(NUMBER, (s) => around(s.operand(INTEGER), Fit.Operand), 3),
  isInteger: numberTest("isInteger"),
  isFinite: numberTest("isFinite"),
  isNaN: numberTest("isNaN"),
  isSafeInteger: numberTest("isSafeInteger"),
  floor: rounding("floor"),
  trunc: rounding("trunc"),
  ceil: rounding("ceil"),
  round: rounding("round"),
  sign: rounding("sign"),
  addNumbers: fractional("+"),
  subtractNumbers: fractional("-"),
  multiplyNumbers: fractional("*"),
  divideNumbers: fractional("/"),
  remainderOfNumbers: fractional("%"),
  signedNumber: gives(NUMBER, (s) => operator`${s.random.pick(["-", "+"])}(${s.any(NUMBER)})`, 0.7),
  magnitude: gives(NUMBER, (s) => code`Math.abs(${s.operand(NUMBER)} - 0.5)`),
  power: counts((s) => operator`(${s.any(INTEGER)}) ** ${s.random.pick(["0", "2", "3"])}`, 0.3),
  spreadExtreme: gives(
    NUMBER,
    (s) =>
      code`Math.${s.random.pick(["min", "max"])}(${s.random.pick(["", "0, ", "1.5, "])}...${s.operand(arrayOf(NUMBER))})`,
  ),
  bitAnd: bitwise("&"),
  bitOr: bitwise("|"),
  bitXor: bitwise("^"),
  shiftLeft: bitwise("<<"),
  shiftRight: bitwise(">>"),
  shiftRightUnsigned: bitwise(">>>"),
  bitNot: counts((s) => operator`~${wholeOrNot(s)}`, 0.3),
  toNumber: reading("Number"),
  parseFloat: reading("parseFloat"),
  parseInt: reading("parseInt"),
  isNumeral: gives(
    BOOLEAN,
    (s) =>
      code`Number.${s.random.pick(["isNaN", "isFinite", "isInteger"])}(${s.random.pick(["Number", "parseFloat", "parseInt"])}(${s.any(STRING)}))`,
    0.3,
  ),
  largestReaches: reaches("max"),
  smallestReaches: reaches("min"),
  numberAsText: gives(
    STRING,
    (s) => code`(${s.any(NUMBER)}).${s.random.pick(["toString()", "toFixed()", "toFixed(2)"])}`,
    0.5,
  ),
  parseDecimal: counts((s) => code`Number.parseInt(${numeral(s)}, 10)`, 0.2),
  spelledNumber: gives(
    INTEGER,
    (s) => fitting(Fit.Operand, code`${s.random.pick(["1e0", "2.0", "0x1", "0b11", "1_000", "1e3"])}`),
    0.2,
  ),
};
