import { parseInstant } from "../model/helpers/time.js";
import type { CelCondition, CelTest } from "../model/cel.js";
import { LIMITS } from "../model/limits.js";
import { CelError, type CelNode, parseCel } from "./parse.js";

type Clauses = CelCondition["clauses"];
type Attribute = CelTest["attribute"];

const ATTRIBUTES: readonly Attribute[] = ["request.time", "resource.name", "resource.type", "resource.service"];

/** Each comparison as one of the three that are stored, and whether that is negated. */
const COMPARISONS = {
  "==": ["==", false],
  "!=": ["==", true],
  "<": ["<", false],
  ">=": ["<", true],
  ">": [">", false],
  "<=": [">", true],
} as const;
const MIRRORED = { "==": "==", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<=" } as const;

/** Throws a `CelError` for anything that the compiled Rego cannot evaluate. */
export function clausesOf(expression: string): Clauses {
  if (expression.length > LIMITS.celLength) throw new CelError(`it is longer than ${LIMITS.celLength} characters`);
  return flatten(parseCel(expression), false);
}

/** Pushes `!` inwards and multiplies `&&` out, both of which keep the meaning of an unknown test. */
function flatten(node: CelNode, negated: boolean): Clauses {
  if (node.op === "!_") return flatten(node.args, !negated);
  if (node.op === "value" && typeof node.args === "boolean") return node.args === negated ? [] : [[]];
  if (node.op !== "&&" && node.op !== "||") {
    const { not, ...test } = testOf(node);
    return [[not === negated ? test : { ...test, not: true }]];
  }
  const [left, right] = node.args.map((side) => flatten(side, negated)) as [Clauses, Clauses];
  const clauses =
    (node.op === "||") !== negated
      ? [...left, ...right]
      : left.flatMap((first) => right.map((second) => [...first, ...second]));
  if (Math.max(clauses.length, clauses.flat().length) <= LIMITS.celTests) return clauses;
  throw new CelError(`with its brackets multiplied out it has more than ${LIMITS.celTests} tests`, node.range);
}

function testOf(node: CelNode): Omit<CelTest, "not"> & { not: boolean } {
  if (node.op === "rcall") {
    const [method, receiver, args] = node.args;
    if ((method !== "startsWith" && method !== "endsWith") || args.length !== 1) {
      throw new CelError(`${method}() is not supported; there are startsWith(text) and endsWith(text)`, node.range);
    }
    return { attribute: textAttribute(receiver), operator: method, value: text(args[0]!), not: false };
  }
  if (node.op === "in") {
    const [item, list] = node.args;
    if (list.op !== "list") throw new CelError("the right side of `in` must be a list of strings", list.range);
    return { attribute: textAttribute(item), operator: "in", value: list.args.map(text), not: false };
  }
  if (!(node.op in COMPARISONS))
    throw new CelError(`\`${source(node)}\` is not a supported test of ${ATTRIBUTES.join(", ")}`, node.range);
  const written = node.op as keyof typeof COMPARISONS;
  const [left, right] = node.args as [CelNode, CelNode];
  const [subject, other, comparison] = pathOf(left) ? [left, right, written] : [right, left, MIRRORED[written]];
  const [operator, not] = COMPARISONS[comparison];
  if (!pathOf(subject))
    throw new CelError(`one side of \`${source(node)}\` must be ${ATTRIBUTES.join(" or ")}`, node.range);
  if (attribute(subject) === "request.time")
    return { attribute: "request.time", operator, value: timestamp(other), not };
  if (operator !== "==") throw new CelError(`${source(subject)} cannot be compared with ${written}`, node.range);
  return { attribute: attribute(subject), operator, value: text(other), not };
}

function source({ input, range }: CelNode): string {
  return input.slice(range.start, range.end).slice(0, 80);
}

function pathOf(node: CelNode): string | undefined {
  if (node.op === "id") return node.args;
  const owner = node.op === "." ? pathOf(node.args[0]) : undefined;
  return owner && `${owner}.${(node.args as [CelNode, string])[1]}`;
}

function attribute(node: CelNode): Attribute {
  const known = ATTRIBUTES.find((name) => name === pathOf(node));
  if (!known)
    throw new CelError(`\`${source(node)}\` is not supported; the attributes are ${ATTRIBUTES.join(", ")}`, node.range);
  return known;
}

function textAttribute(node: CelNode): Attribute {
  if (attribute(node) === "request.time")
    throw new CelError("request.time is not text; compare it with timestamp(…)", node.range);
  return attribute(node);
}

function text(node: CelNode): string {
  if (node.op === "value" && typeof node.args === "string") return node.args;
  throw new CelError(`\`${source(node)}\` must be a string in quotes`, node.range);
}

function timestamp(node: CelNode): number {
  if (node.op !== "call" || node.args[0] !== "timestamp" || node.args[1].length !== 1) {
    throw new CelError(`request.time can only be compared with timestamp("…"), not \`${source(node)}\``, node.range);
  }
  const written = text(node.args[1][0]!);
  const time = parseInstant(written);
  if (time === undefined || /\.\d{3}0*[1-9]/.test(written)) {
    throw new CelError(`${JSON.stringify(written)} is not an RFC 3339 time in whole milliseconds`, node.range);
  }
  return time;
}
