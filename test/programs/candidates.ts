import type { Random } from "../support/random.js";
import { Draft } from "./generate/draft.js";
import { declarationsUsed, type Program, sourceOf } from "./generate/program.js";
import { Scope } from "./generate/scope.js";
import { around, childrenOf, code, type Node, nodesIn, print, wordsIn } from "./generate/tree.js";
import { BOOLEAN, canBeInput, canBeResult, type Field, isAssignable, objectOf, type Type } from "./generate/types.js";

/** Programs that are one step simpler. Some are ill-typed, which the compiler will say. */
export function simpler(program: Program, random: Random): Program[] {
  const change = (node: Node) => standIns(node, random);
  return [
    program,
    { ...program, role: "rule" as const },
    { ...program, fields: program.fields.filter(({ type }) => type.kind !== "foreign") },
    ...partsAsWholes(program),
    ...partsAsInputs(program),
    ...narrowerFields(program),
    ...rewrites(program.body, change).map((body) => ({ ...program, body })),
    ...declarationsUsed(program).flatMap((declaration) =>
      rewrites(declaration.node, change).map((node) => ({
        ...program,
        declarations: program.declarations.map((other) => (other === declaration ? { ...other, node } : other)),
      })),
    ),
  ].map(withoutIdleFields);
}

function withoutIdleFields(program: Program): Program {
  const words = wordsIn(print(program.body));
  return { ...program, fields: program.fields.filter(({ name, type }) => words.has(name) || type.kind === "foreign") };
}

/** A rule may take and return anything, so any part can become the whole, with the variables around it as its input. */
function partsAsWholes(program: Program): Program[] {
  const inBody = nodesIn(program.body);
  return [...inBody, ...declarationsUsed(program).flatMap(({ node }) => nodesIn(node))].flatMap((node) => {
    const { type, isStatements, scope } = node.origin ?? {};
    if (!type || !scope || !canBeResult(type)) return [];
    const words = wordsIn(print(node));
    const variables = scope.places.filter(({ text, root }) => text === root && words.has(root));
    const given = inBody.includes(node) ? program : { fields: [], inputName: undefined };
    const outer = given.inputName
      ? [{ name: given.inputName, type: objectOf(withoutIdleFields({ ...program, body: node }).fields) }]
      : given.fields;
    const all: Field[] = [...outer, ...variables.map(({ root, type }) => ({ name: root, type }))];
    const fields = [...new Map(all.map((field) => [field.name, field])).values()];
    if (!fields.every((field) => canBeInput(field.type) && field.type.text !== "{  }")) return [];
    const body = isStatements ? code`{ ${node} }` : node;
    const role = type === BOOLEAN ? program.role : "rule";
    const whole = { ...program, role, returns: type, statesReturnType: type !== BOOLEAN, body };
    return [
      { ...whole, fields, inputName: undefined, maker: undefined },
      ...(inBody.includes(node) && canMove(node, []) ? [whole] : []),
    ];
  });
}

/** With a new field of the input in the place of one expression. */
function partsAsInputs(program: Program): Program[] {
  const words = wordsIn(sourceOf(program));
  const name = [..."vwutsrqponm"].find((letter) => !words.has(letter));
  return nodesIn(program.body).flatMap((node) => {
    const { type, isStatements } = node.origin ?? {};
    if (!name || !type || isStatements || !canBeInput(type)) return [];
    const read = {
      ...code`${program.inputName ? `${program.inputName}.` : ""}${name}`,
      origin: { ...node.origin!, lies: false },
    };
    const fields = [...program.fields, { name, type }];
    return rewrites(program.body, (other) => (other === node ? [read] : [])).map((body) => ({
      ...program,
      body,
      fields,
    }));
  });
}

/** With one field fewer in an object that the input holds, or with one member of a union in its place. */
function narrowerFields(program: Program): Program[] {
  const narrower = (type: Type): readonly Type[] => {
    if (type.kind === "union") return type.members.filter(canBeInput);
    if (type.kind !== "object") return [];
    return type.fields.flatMap((field, position) => [
      ...(type.fields.length > 1 ? [objectOf(type.fields.toSpliced(position, 1))] : []),
      ...narrower(field.type).map((inner) => objectOf(type.fields.with(position, { ...field, type: inner }))),
    ]);
  };
  return program.fields.flatMap((field, position) =>
    narrower(field.type).map((type) => ({ ...program, fields: program.fields.with(position, { ...field, type }) })),
  );
}

function localsOf({ origin }: Node): string[] {
  const { locals, functions } = origin!.scope.state;
  return [...locals.filter(({ provedOf }) => !provedOf).map(({ root }) => root), ...functions.map(({ name }) => name)];
}

/** Whether the node would still find its variables where only these are declared. */
function canMove(node: Node, locals: readonly string[]): boolean {
  const words = wordsIn(print(node));
  return localsOf(node).every((name) => !words.has(name) || locals.includes(name));
}

/** A list with an item fewer, or for an expression or statements, one of their parts or a literal. */
function standIns(node: Node, random: Random): Node[] {
  if (node.separator !== undefined)
    return node.parts.map((_, position) => ({ ...node, parts: node.parts.toSpliced(position, 1) }));
  const { type, isStatements, isChange } = node.origin ?? {};
  if (isChange)
    return childrenOf(node)
      .flatMap(nodesIn)
      .filter(({ origin }) => origin?.isChange);
  if (!type) return [];
  const inner = childrenOf(node)
    .flatMap(nodesIn)
    .filter((part) => part.origin?.type && isAssignable(part.origin.type, type) && canMove(part, localsOf(node)));
  const inItsPlace = (made: Node): Node => ({ ...made, origin: { ...node.origin!, lies: false } });
  const literals = random.several(2, 2, () => inItsPlace(around(literal(type, random))));
  const values = [...inner.filter((part) => !part.origin!.isStatements), ...literals];
  if (!isStatements) return values;
  return [
    ...inner.filter((part) => part.origin!.isStatements),
    ...values.map((value) => inItsPlace(code`return ${value};`)),
    inItsPlace(code``),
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
