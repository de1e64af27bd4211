import { literal } from "../typescript.js";
import { arithmetic, negative } from "./arithmetic.js";
import { contains, equals, hasKey, mismatch, order } from "./compare.js";
import { functionCall } from "./functions.js";
import { logical } from "./logic.js";
import { CelError, type CelNode } from "../../cel/parse.js";
import { commonType, expectKind, fromInput } from "./types.js";
import { BINDS, guarded, isWhole, not, operand, type Scope, type Value, valueOf } from "./value.js";

const MACROS = ["all", "exists", "exists_one", "filter", "map"];

/** TypeScript for a CEL test. Where CEL raises an error, the code has no answer. */
export function translateTest(scope: Scope, node: CelNode): Value {
  return expectKind(scope, translate(scope, node), "bool");
}

function translate(scope: Scope, node: CelNode): Value {
  try {
    return translateNode(scope, node);
  } catch (failure) {
    if (failure instanceof CelError) failure.range ??= node.range;
    throw failure;
  }
}

function translateNode(scope: Scope, node: CelNode): Value {
  const of = (part: CelNode): Value => translate(scope, part);
  switch (node.op) {
    case "value":
      return constant(node.args);
    case "id": {
      const value = scope.variables.get(node.args);
      if (!value) throw new CelError(`${node.args} is not one of its parameters`);
      return value.isInput ? fromInput(scope, value) : value;
    }
    case "list": {
      const items = node.args.map(of);
      const code = `[${items.map((item) => item.code).join(", ")}]`;
      return valueOf({ kind: "list", of: commonType(items) }, code, BINDS.atom, ...items);
    }
    case ".":
      return element(scope, of(node.args[0]), constant(node.args[1]));
    case "[]":
      return element(scope, of(node.args[0]), of(node.args[1]));
    case "!_":
      return not(translateTest(scope, node.args));
    case "-_":
      return negative(scope, of(node.args));
    case "&&":
    case "||":
      return logical(
        node.op,
        chain(node, node.op).map((part) => translateTest(scope, part)),
      );
    case "?:": {
      const [test, yes, no] = [translateTest(scope, node.args[0]), of(node.args[1]), of(node.args[2])];
      const code = `${operand(test, BINDS.or)} ? ${operand(yes, BINDS.or)} : ${no.code}`;
      return valueOf(commonType([yes, no]), code, BINDS.choice, test);
    }
    case "==":
    case "!=":
      return equals(scope, of(node.args[0]), of(node.args[1]), node.op === "!=");
    case "<":
    case "<=":
    case ">":
    case ">=":
      return order(scope, of(node.args[0]), node.op, of(node.args[1]));
    case "in":
      return contains(scope, of(node.args[1]), of(node.args[0]));
    case "+":
    case "-":
    case "*":
    case "/":
    case "%":
      return arithmetic(scope, of(node.args[0]), node.op, of(node.args[1]));
    case "call": {
      const [name, args] = node.args;
      if (name !== "has" || args[0]?.op !== ".") return functionCall(scope, name, args.map(of));
      const map = of(args[0].args[0]);
      if (map.type.kind !== "map") throw mismatch("has()", map);
      return hasKey(scope, map, constant(args[0].args[1]));
    }
    case "rcall": {
      const [name, receiver, args] = node.args;
      if (MACROS.includes(name)) return macro(scope, name, of(receiver), args);
      return functionCall(scope, name, [receiver, ...args].map(of));
    }
    default:
      throw new CelError(`${node.op === "map" ? "a map literal" : "an optional value"} has no translation`);
  }
}

function chain(node: CelNode, operator: "&&" | "||"): CelNode[] {
  return node.op === operator ? node.args.flatMap((part) => chain(part, operator)) : [node];
}

function constant(given: Extract<CelNode, { op: "value" }>["args"]): Value {
  if (given === null) return { ...valueOf({ kind: "null" }, "null"), constant: null };
  if (typeof given === "string") return { ...valueOf("string", literal(given)), constant: given };
  if (typeof given === "boolean") return { ...valueOf("bool", String(given)), constant: given };
  if (given instanceof Uint8Array) throw new CelError("bytes have no translation");
  const kind = typeof given === "number" ? "double" : typeof given === "bigint" ? "int" : "uint";
  const number = Number(typeof given === "object" ? given.value : given);
  if (!(kind === "double" ? Number.isFinite(number) : Number.isSafeInteger(number))) {
    throw new CelError("it has a number that is too large to be kept exactly");
  }
  return { ...valueOf(kind, String(number)), constant: number };
}

/** A missing key or index is an error in CEL, and `required` makes it no answer here. */
function element(scope: Scope, whole: Value, place: Value): Value {
  const { type } = whole;
  if (!("of" in type) || (type.kind === "list" && place.type.kind !== "int" && place.type.kind !== "uint")) {
    throw mismatch("indexing", whole, place);
  }
  const key = type.kind === "map" ? expectKind(scope, place, "string") : place;
  // TypeScript takes a literal key such as "toString" for the method of that name.
  const keyCode = typeof key.constant === "string" && key.constant in {} ? `String(${key.code})` : key.code;
  const marked = type.kind === "list" && isWhole(type.of) ? "<Integer>" : "";
  scope.uses.add("required");
  if (marked) scope.uses.add("Integer");
  const item = valueOf(type.of, `required${marked}(${operand(whole)}[${keyCode}])`, BINDS.atom, whole, key);
  if (type.kind === "map") return fromInput(scope, guarded(item, hasKey(scope, whole, key).code));
  return guarded(item, `${operand(whole)}[${key.code}] !== undefined`);
}

function macro(scope: Scope, name: string, whole: Value, [variable, ...bodies]: readonly CelNode[]): Value {
  if (!("of" in whole.type)) throw mismatch(`${name}()`, whole);
  if (variable?.op !== "id" || bodies.length === 0 || bodies.length > (name === "map" ? 2 : 1)) {
    throw new CelError(`${name}() takes a variable and an expression`);
  }
  const names = scope.names.inner();
  const item = valueOf(whole.type.kind === "map" ? "string" : whole.type.of, names.fresh(variable.args));
  const inner = { ...scope, names, variables: new Map(scope.variables).set(variable.args, item) };
  if (isWhole(item.type)) scope.uses.add("Integer");
  const callback = (body: Value): string => `(${item.code}${isWhole(item.type) ? ": Integer" : ""}) => ${body.code}`;
  const test = (): string => callback(translateTest(inner, bodies[0]!));
  const sorted = name === "filter" || name === "map" ? ".toSorted()" : "";
  const items = whole.type.kind === "map" ? `Object.keys(${whole.code})${sorted}` : operand(whole);
  switch (name) {
    case "exists_one":
      return valueOf("bool", `${items}.filter(${test()}).length === 1`, BINDS.equality, whole);
    case "filter":
      return valueOf({ kind: "list", of: item.type }, `${items}.filter(${test()})`, BINDS.atom, whole);
    case "map": {
      const result = translate(inner, bodies.at(-1)!);
      const kept = bodies.length === 2 ? `${items}.filter(${test()})` : items;
      return valueOf({ kind: "list", of: result.type }, `${kept}.map(${callback(result)})`, BINDS.atom, whole);
    }
    default:
      return valueOf("bool", `${items}.${name === "all" ? "every" : "some"}(${test()})`, BINDS.atom, whole);
  }
}
