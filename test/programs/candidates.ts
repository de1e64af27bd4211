import type { Random } from "../support/random.js";
import { Draft } from "./generate/draft.js";
import { declarationsUsed, type Program, sourceOf } from "./generate/program.js";
import { Scope } from "./generate/scope.js";
import { around, childrenOf, code, type Node, nodesIn, print, wordsIn } from "./generate/tree.js";
import { BOOLEAN, canBeInput, canBeResult, isAssignable, objectOf, type Type } from "./generate/types.js";

/** Every program that is one step simpler. Some are ill-typed, which the compiler will say. */
export function simpler(program: Program, random: Random): Program[] {
  const { body, declarations, inputName } = program;
  const words = wordsIn(sourceOf(program));
  const field = new Array(99)
    .fill(0)
    .map((_, number) => `v${number}`)
    .find((name) => !words.has(name))!;
  const path = inputName ? `${inputName}.${field}` : field;
  const used = declarationsUsed(program);
  const changed = [
    ...(program.role === "condition" ? [{ ...program, role: "rule" as const }] : []),
    ...results(program),
    ...rewrites(body, (node) => standIns(node, random)).map((other) => ({ ...program, body: other })),
    ...nodesIn(body).flatMap((node) => {
      const { type, isStatements } = node.origin ?? {};
      if (!type || isStatements || !canBeInput(type)) return [];
      const read = { ...code`${path}`, origin: { ...node.origin!, production: "newInput", lies: false } };
      return rewrites(body, (other) => (other === node ? [read] : [])).map((other) => ({
        ...program,
        body: other,
        fields: [...program.fields, { name: field, type }],
      }));
    }),
    ...used.flatMap((declaration) =>
      rewrites(declaration.node, (node) => standIns(node, random)).map((node) => ({
        ...program,
        declarations: declarations.map((other) => (other === declaration ? { ...other, node } : other)),
      })),
    ),
  ];
  const fewerFields = program.fields.map((dropped) => ({
    ...program,
    fields: program.fields.filter((other) => other !== dropped),
  }));
  return [
    ...[program, ...changed].map(withoutIdleFields),
    ...fewerFields.filter((other) => dropsIdleField(program, other)),
    ...narrowerFields(program),
  ];
}

function withoutIdleFields(program: Program): Program {
  const words = wordsIn(print(program.body));
  return { ...program, fields: program.fields.filter(({ name }) => words.has(name)) };
}

function dropsIdleField(program: Program, other: Program): boolean {
  return withoutIdleFields(program).fields.every((field) => other.fields.includes(field));
}

/** With one field fewer in an object that the input holds. */
function narrowerFields(program: Program): Program[] {
  return program.fields.flatMap(({ name, type }, position) =>
    type.kind !== "object" || type.fields.length < 2
      ? []
      : type.fields.map((dropped) => ({
          ...program,
          fields: program.fields.with(position, {
            name,
            type: objectOf(type.fields.filter((other) => other !== dropped)),
          }),
        })),
  );
}

/** Whether `inner` would still find its variables in the place of `outer`. */
function canMove(inner: Node, locals: readonly string[]): boolean {
  const words = wordsIn(print(inner));
  return inner.origin!.locals.every((name) => !words.has(name) || locals.includes(name));
}

/** A rule may return anything, so any part of it can become the whole. */
function results(program: Program): Program[] {
  return nodesIn(program.body).flatMap((node) => {
    const { type, isStatements } = node.origin ?? {};
    if (!type || !canBeResult(type) || !canMove(node, [])) return [];
    const role = type === BOOLEAN ? program.role : "rule";
    return {
      ...program,
      role,
      returns: type,
      statesReturnType: type !== BOOLEAN,
      body: isStatements ? code`{ ${node} }` : node,
    };
  });
}

function standIns(node: Node, random: Random): Node[] {
  const shorter = node.separator
    ? node.parts.map((_, position) => ({ ...node, parts: node.parts.toSpliced(position, 1) }))
    : [];
  const { type, isStatements, locals = [] } = node.origin ?? {};
  if (!type) return shorter;
  const inner = childrenOf(node)
    .flatMap(nodesIn)
    .filter((part) => part.origin?.type && isAssignable(part.origin.type, type) && canMove(part, locals));
  const values = [...inner.filter((part) => !part.origin!.isStatements), literal(type, random), literal(type, random)];
  if (!isStatements) return values.map((value) => (value.origin ? value : { ...around(value), origin: node.origin }));
  const asStatements = (made: Node): Node => ({ ...made, origin: node.origin });
  return [
    ...inner.filter((part) => part.origin!.isStatements),
    ...values.map((value) => asStatements(code`return ${value};`)),
    asStatements(code``),
  ];
}

function literal(type: Type, random: Random): Node {
  return new Scope(new Draft(random, false), { isConstant: true }).any(type);
}

/** Each copy of a tree in which `change` has replaced one node. */
function rewrites(node: Node, change: (node: Node) => Node[]): Node[] {
  return [
    ...change(node),
    ...node.parts.flatMap((part, position) =>
      typeof part === "string"
        ? []
        : rewrites(part, change).map((other) => ({ ...node, parts: node.parts.with(position, other) })),
    ),
  ];
}
