import type { Builtin } from "../../model/code.js";
import { array, call, field, infix, literal, name, type Operator, type Term } from "../tree.js";

type Lower = (...args: Term[]) => Term;

const operator =
  (symbol: Operator): Lower =>
  (left, right) =>
    infix(left!, symbol, right!);

function testOfNothing(value: Term, other: Term): Term | undefined {
  if (other.kind === "literal" && other.value === null) return call("is_null", value);
  return other === UNDEFINED ? call("is_set", value) : undefined;
}

export const UNDEFINED = field(name("js"), "undefined");

/** The only built-ins that compiled functions use: each is tested on both paths. A string names a Rego function. */
const LOWERINGS: Record<Builtin, string | Lower> = {
  // OPA's type checker refuses `==` between a number and null, which TypeScript permits.
  equal: (left, right) => testOfNothing(left!, right!) ?? testOfNothing(right!, left!) ?? infix(left!, "==", right!),
  less: operator("<"),
  lessOrEqual: operator("<="),
  textLess: "js.text_less",
  truthy: "js.truthy",
  nullish: "js.nullish",
  coalesce: "js.coalesce",
  orDefault: "js.or_default",
  typeOf: "js.type_of",
  isArray: "is_array",

  add: "js.add",
  subtract: "js.subtract",
  multiply: "js.multiply",
  remainder: "js.remainder",
  divideDown: "js.divide_down",
  divideToZero: "js.divide_to_zero",
  min: "js.smaller",
  max: "js.larger",
  abs: "js.absolute",
  isInteger: "js.is_integer",

  concatText: (...pieces) => call("concat", literal(""), array(pieces)),
  toText: "js.to_text",
  textLength: "js.text_length",
  startsWith: "startswith",
  endsWith: "endswith",
  includesText: "contains",
  indexOfText: "js.index_of_text",
  sliceText: "js.slice_text",
  split: "split",
  trim: "js.trim_both",
  trimStart: "js.trim_start",
  trimEnd: "js.trim_end",
  replaceAll: "replace",
  testPattern: (text, _source, _flags, re2) => call("regex.match", re2!, text!),

  length: "count",
  includes: (list, item) => infix(item!, "in", list!),
  at: "js.at",
  slice: "js.slice",
  concat: "array.concat",
  flat: "js.flat",
  join: (list, separator) => call("concat", separator!, list!),
  sort: "js.sorted",
  reverse: "array.reverse",
  unique: "js.unique",

  get: "js.get",
  has: "js.has",
  keys: "js.keys",
  values: "js.values",
  entries: "js.entries",
  merge: "js.merge",
  compact: "js.compact",
  without: "object.remove",
  lacking: "js.lacking",

  matches: "helpers.matches",
  instant: "helpers.instant",
  duration: "helpers.duration",
  inRange: "helpers.in_range",
  lowerAscii: "helpers.lower_ascii",
  required: "js.required",
  allows: "statements.allows",
};

/** These have no result for some well-typed arguments. All the others always have one. */
export const FALLIBLE: ReadonlySet<Builtin> = new Set<Builtin>([
  "add",
  "subtract",
  "multiply",
  "remainder",
  "divideDown",
  "divideToZero",
  "abs",
  "toText",
  "sliceText",
  "lacking",
  "matches",
  "instant",
  "duration",
  "inRange",
  "required",
  "testPattern",
  "allows",
]);

export function lowerBuiltin(builtin: Builtin, args: Term[]): Term {
  const lowering = LOWERINGS[builtin];
  return typeof lowering === "string" ? call(lowering, ...args) : lowering(...args);
}
