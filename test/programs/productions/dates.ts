import { someMoment } from "../generate/moments.js";
import type { Scope } from "../generate/scope.js";
import { code, type Node, operator } from "../generate/tree.js";
import { BOOLEAN, DATE, formatted, INTEGER, NUMBER, STRING, unionOf } from "../generate/types.js";
import { counts } from "./numbers.js";
import { gives, type Table } from "./production.js";

const PARTS = ["FullYear", "Month", "Date", "Day", "Hours", "Minutes", "Seconds", "Milliseconds"];

/** Mostly an instant, now and then a day, and seldom any text, which may be no date at all. */
function dateText(s: Scope): Node {
  if (s.random.chance(0.2)) return code`${s.operand(formatted("Instant"))}.slice(0, 10)`;
  return s.any(s.random.chance(0.93) ? formatted("Instant") : STRING);
}

const order = (s: Scope): string => s.random.pick(["<", "<=", ">", ">="]);

export const DATE_LITERALS: Table = {
  dateLiteral: gives(DATE, (s) => code`new Date(${JSON.stringify(someMoment(s.random))})`, 2),
};

export const DATES: Table = {
  dateOfText: gives(DATE, (s) => code`new Date(${dateText(s)})`, 2),
  dateOfNumber: gives(DATE, (s) => code`new Date(${s.any(s.random.pick([INTEGER, INTEGER, NUMBER]))})`),
  dateOfDate: gives(
    DATE,
    (s) => code`new Date(${s.any(s.random.pick([DATE, unionOf(formatted("Instant"), DATE)]))})`,
    1.5,
  ),
  laterDate: gives(
    DATE,
    (s) =>
      code`new Date(${s.operand(DATE)}.getTime() + ${s.operand(INTEGER)} * ${s.random.pick(["1", "3_600_000", "86_400_000"])})`,
    1.5,
  ),
  today: gives(DATE, () => code`new Date()`, 2),
  now: counts(() => code`Date.now()`, 0.3),
  dateOrder: gives(BOOLEAN, (s) => operator`${s.operand(DATE)} ${order(s)} ${s.operand(DATE)}`, 1.5),
  timeOrder: gives(
    BOOLEAN,
    (s) => {
      const other = s.random.chance(0.5) ? code`Date.now()` : code`${s.operand(DATE)}.getTime()`;
      return operator`${s.operand(DATE)}.getTime() ${s.random.pick([order(s), "===", "!=="])} ${other}`;
    },
    0.7,
  ),
  getTime: counts((s) => code`${s.operand(DATE)}.${s.random.pick(["getTime", "valueOf"])}()`, 0.4),
  dateAsNumber: counts(
    (s) => (s.random.chance(0.5) ? operator`+(${s.operand(DATE)})` : code`Number(${s.operand(DATE)})`),
    0.2,
  ),
  dateDifference: counts((s) => {
    // TypeScript has no `-` for Dates themselves.
    const side = () => (s.random.chance(0.5) ? operator`${s.operand(DATE)} as any` : operator`+(${s.operand(DATE)})`);
    return operator`${side()} - ${side()}`;
  }, 0.3),
  datePart: counts((s) => code`${s.operand(DATE)}.getUTC${s.random.pick(PARTS)}()`),
  parseDate: counts((s) => code`Date.parse(${dateText(s)})`, 0.3),
  toISOString: gives(
    STRING,
    (s) => code`${s.operand(DATE)}.${s.random.pick(["toISOString", "toISOString", "toJSON"])}()`,
    0.7,
  ),
};
