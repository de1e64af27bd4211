import { someText } from "../generate/pools.js";
import type { Scope } from "../generate/scope.js";
import { code, Fit, fitting, list, type Node, operator } from "../generate/tree.js";
import { arrayOf, BOOLEAN, INTEGER, isPrimitive, NUMBER, optional, STRING } from "../generate/types.js";
import { counts } from "./numbers.js";
import { gives, type Table } from "./production.js";

/** What `String()` may be given. */
export function printable(s: Scope): Node {
  if (s.random.chance(0.6)) return s.operand(s.random.pick([STRING, STRING, INTEGER, NUMBER]));
  return s.exact(s.someType(isPrimitive));
}

export const position = (s: Scope): Node => s.any(s.random.chance(0.85) ? INTEGER : NUMBER);

export function bounds(s: Scope): Node {
  return list(s.random.several(0, 2, () => (s.random.chance(0.9) ? position(s) : s.any(optional(INTEGER)))));
}

function fixedText(s: Scope, isFit: (text: string) => boolean): string {
  const text = someText(s.random);
  return isFit(text) ? JSON.stringify(text) : '","';
}

const separator = (s: Scope): string => fixedText(s, (text) => text !== "");
export const replacement = (s: Scope): Node =>
  s.random.chance(0.8) ? code`${fixedText(s, (text) => !text.includes("$"))}` : code`${s.operand(STRING)}.trim()`;
const sought = (s: Scope): Node => (s.random.chance(0.6) ? code`${separator(s)}` : s.any(STRING));
const search = (name: string) => (s: Scope) =>
  code`${s.operand(STRING)}.${name}(${list([s.any(STRING), ...(s.random.chance(0.25) ? [position(s)] : [])])})`;
const conversion = (name: string) => gives(STRING, (s) => code`${s.operand(STRING)}.${name}()`, 0.4);

export const TEXT: Table = {
  textLength: counts((s) => code`${s.operand(STRING)}.length`, 1.5),
  startsWith: gives(BOOLEAN, search("startsWith")),
  endsWith: gives(BOOLEAN, search("endsWith")),
  textIncludes: gives(BOOLEAN, search("includes")),
  textIndexOf: counts(search("indexOf")),
  textSlice: gives(STRING, (s) => code`${s.operand(STRING)}.slice(${bounds(s)})`, 1.5),
  split: gives(arrayOf(STRING), (s) => code`${s.operand(STRING)}.split(${separator(s)})`, 2),
  trim: conversion("trim"),
  trimStart: conversion("trimStart"),
  trimEnd: conversion("trimEnd"),
  textConcat: gives(
    STRING,
    (s) => code`${s.operand(STRING)}.concat(${list(s.random.several(0, 2, () => s.any(STRING)))})`,
    0.7,
  ),
  replaceAll: gives(STRING, (s) => code`${s.operand(STRING)}.replaceAll(${sought(s)}, ${replacement(s)})`),
  replace: gives(STRING, (s) => code`${s.operand(STRING)}.replace(${sought(s)}, ${replacement(s)})`, 0.7),
  splitAnyhow: gives(
    arrayOf(STRING),
    (s) => code`${s.operand(STRING)}.split(${list([sought(s), ...s.random.several(0, 1, () => position(s))])})`,
  ),
  substring: gives(
    STRING,
    (s) => code`${s.operand(STRING)}.substring(${list(s.random.several(1, 2, () => position(s)))})`,
    0.6,
  ),
  charAt: gives(STRING, (s) => code`${s.operand(STRING)}.charAt(${position(s)})`, 0.4),
  textAt: gives(optional(STRING), (s) => code`${s.operand(STRING)}.at(${position(s)})`),
  textIndex: gives(optional(STRING), (s) => code`${s.operand(STRING)}[${position(s)}]`),
  textIndexFrom: counts((s) => code`${s.operand(STRING)}.indexOf(${s.any(STRING)}, ${position(s)})`, 0.6),
  splitBy: gives(arrayOf(STRING), (s) => code`${s.operand(STRING)}.split(${s.operand(STRING)}.trim())`),
  lastIndexOf: counts((s) => code`${s.operand(STRING)}.lastIndexOf(${s.any(STRING)})`, 0.5),
  toLowerCase: conversion("toLowerCase"),
  toUpperCase: conversion("toUpperCase"),
  textToString: conversion("toString"),
  toText: gives(STRING, (s) => code`String(${printable(s)})`),
  plus: gives(STRING, (s) => {
    const [text, other] = [s.operand(STRING), printable(s)];
    return s.random.chance(0.5) ? operator`${text} + ${other}` : operator`${other} + ${text}`;
  }),
  template: gives(
    STRING,
    (s) => {
      const between = () => JSON.stringify(someText(s.random)).slice(1, -1).replace(/[`$]/g, "\\$&");
      const spans = s.random.several(1, 3, () => code`\${${printable(s)}}${between()}`);
      return fitting(Fit.Operand, code`\`${list(spans, "")}\``);
    },
    1.5,
  ),
};
