import { CelError } from "../../cel/parse.js";
import { expectKind, fromInput } from "./types.js";
import {
  BINDS,
  helperCall,
  infix,
  isNumber,
  not,
  operand,
  type Scope,
  typeText,
  type Value,
  valueOf,
} from "./value.js";

export function mismatch(operator: string, ...values: Value[]): CelError {
  return new CelError(`${operator} has no translation for ${values.map(({ type }) => typeText(type)).join(" and ")}`);
}

/** Whether `===` says what CEL's `==` says. */
function comparesPlainly(left: Value["type"], right: Value["type"]): boolean {
  const plain = (type: Value["type"]): boolean => isNumber(type) || type.kind === "string" || type.kind === "bool";
  if (left.kind === "any" || right.kind === "any") return plain(left) || plain(right);
  if (isNumber(left) && isNumber(right)) return true;
  return left.kind === right.kind && !("of" in left) && left.kind !== "ipaddress";
}

export function equals(scope: Scope, left: Value, right: Value, negated = false): Value {
  if (left.constant !== undefined && right.constant !== undefined) {
    // TypeScript refuses to compare two different literals.
    return valueOf("bool", String((left.constant === right.constant) !== negated));
  }
  if (left.type.kind === "null" || right.type.kind === "null") {
    return infix("bool", left, negated ? "!=" : "==", right, BINDS.equality);
  }
  if (comparesPlainly(left.type, right.type))
    return infix("bool", left, negated ? "!==" : "===", right, BINDS.equality);
  if (left.type.kind !== right.type.kind || left.type.kind === "any") throw mismatch("==", left, right);
  // One address has many spellings.
  const same = "of" in left.type ? sameItems(scope, left, right) : helperCall(scope, "bool", "inRange", left, right);
  return negated ? not(same) : same;
}

function sameItems(scope: Scope, left: Value, right: Value): Value {
  const sameSize = infix("bool", sizeOf(scope, left), "===", sizeOf(scope, right), BINDS.equality);
  if (left.code === "[]" || right.code === "[]" || !("of" in left.type && "of" in right.type)) return sameSize;
  const inner = { ...scope, names: scope.names.inner() };
  const isList = left.type.kind === "list";
  const place = inner.names.fresh(isList ? "index" : "key");
  const itemOf = (whole: Value, type: Value["type"]): Value => {
    const item = helperCall(scope, type, "required", valueOf(type, `${operand(whole)}[${place}]`));
    return isList ? item : fromInput(inner, item);
  };
  const first = isList ? valueOf(left.type.of, inner.names.fresh("item")) : itemOf(left, left.type.of);
  const same = equals(inner, first, itemOf(right, right.type.of));
  const every = isList
    ? `${operand(left)}.every((${first.code}, ${place}) => ${same.code})`
    : `Object.keys(${left.code}).every((${place}) => Object.hasOwn(${right.code}, ${place}) && ${same.code})`;
  return infix("bool", sameSize, "&&", valueOf("bool", every), BINDS.and);
}

export function sizeOf(scope: Scope, value: Value): Value {
  if (typeof value.constant === "string") return valueOf("int", String([...value.constant].length));
  const { kind } = value.type;
  if (kind !== "string" && kind !== "list" && kind !== "map") throw mismatch("size()", value);
  const counted = kind === "string" ? helperCall(scope, kind, "basicText", value) : value;
  return valueOf(
    "int",
    `${kind === "map" ? `Object.keys(${value.code})` : operand(counted)}.length`,
    BINDS.atom,
    value,
  );
}

export function order(scope: Scope, left: Value, operator: string, right: Value): Value {
  let sides = [left, right];
  if (sides.some(({ type }) => type.kind === "string")) {
    sides = sides.map((side) => expectKind(scope, side, "string"));
    // Against such a constant, UTF-16 order is the order of code points.
    const isSafe = sides.some(({ constant }) => typeof constant === "string" && !/[\ud800-\uffff]/.test(constant));
    if (!isSafe) sides = sides.map((side) => helperCall(scope, "string", "basicText", side));
  } else if (sides.some(({ type }) => isNumber(type))) {
    sides = sides.map((side) => (isNumber(side.type) ? side : expectKind(scope, side, "double")));
  } else if (sides.every(({ type }) => type.kind === "bool")) {
    sides = sides.map((side) => valueOf("int", `${operand(side, BINDS.or)} ? 1 : 0`, BINDS.choice, side));
  } else if (left.type.kind !== right.type.kind || !["timestamp", "duration"].includes(left.type.kind)) {
    throw mismatch(operator, left, right);
  }
  return infix("bool", sides[0]!, operator, sides[1]!, BINDS.order);
}

export function hasKey(scope: Scope, map: Value, key: Value): Value {
  return valueOf("bool", `Object.hasOwn(${map.code}, ${expectKind(scope, key, "string").code})`, BINDS.atom, map, key);
}

export function contains(scope: Scope, whole: Value, wanted: Value): Value {
  if (whole.type.kind === "map") return hasKey(scope, whole, wanted);
  if (whole.type.kind !== "list") throw mismatch("in", wanted, whole);
  const { of } = whole.type;
  if (whole.code === "[]") return valueOf("bool", `[${wanted.code}].length === 0`, BINDS.equality, wanted);
  if (of.kind === wanted.type.kind && of.kind !== "bool" && comparesPlainly(of, wanted.type)) {
    return valueOf("bool", `${operand(whole)}.includes(${wanted.code})`, BINDS.atom, whole, wanted);
  }
  // Binding it outside the search keeps its error when the list is empty.
  const inner = { ...scope, names: scope.names.inner() };
  const isFixed = wanted.constant !== undefined || /^[\w.]+$/.test(wanted.code);
  const bound = isFixed ? wanted : valueOf(wanted.type, inner.names.fresh("wanted"));
  const item = valueOf(of, inner.names.fresh("item"));
  const search = `${operand(whole)}.some((${item.code}) => ${equals(inner, item, bound).code})`;
  const code = isFixed ? search : `[${wanted.code}].some((${bound.code}) => ${search})`;
  return valueOf("bool", code, BINDS.atom, whole, wanted);
}
