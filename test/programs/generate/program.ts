import type { Random } from "../../support/random.js";
import { fixed } from "../productions/constants.js";
import { body } from "../productions/functions.js";
import { someForeign } from "../productions/inputs.js";
import { LIES } from "../productions/lies.js";
import { type Declaration, Draft, GIVEN_UP } from "./draft.js";
import { Supply, variable } from "./places.js";
import { randomType } from "./random-type.js";
import { Scope } from "./scope.js";
import { code, list, type Node, nodesIn, print, wordsIn } from "./tree.js";
import {
  arrayOf,
  BOOLEAN,
  canBeConstant,
  canBeResult,
  type Field,
  INTEGER,
  objectOf,
  STRING,
  type Type,
} from "./types.js";

export interface Program {
  readonly role: "rule" | "condition";
  /** The part of its request that a condition reads. */
  readonly part: "context" | "params";
  /** The variable that holds the input. With none, the parameter is destructured. */
  readonly inputName?: string;
  readonly fields: readonly Field[];
  readonly undeclared: readonly Field[];
  readonly returns: Type;
  readonly statesReturnType: boolean;
  readonly body: Node;
  readonly declarations: readonly Declaration[];
  readonly maker?: Maker;
}

/** A function that makes the condition from constants. */
interface Maker {
  readonly parameters: readonly Field[];
  /** The arguments of three calls. Each makes a condition of the policy, and the second makes the one under test. */
  readonly calls: readonly Node[];
}

const SHARE_THAT_LIES = 0.25;
const MOST_FIELDS = 9;

/** A program that uses this production somewhere. Each gets its turn, so that the rare ones are tested too. */
export function randomProgram(random: Random, production: string): Program {
  for (let attempt = 0; attempt < 10_000; attempt++) {
    const draft = new Draft(random, production in LIES || random.chance(SHARE_THAT_LIES), production);
    try {
      const program = anyProgram(draft);
      if (!draft.wanted && originsIn(program).some((origin) => origin.production === production)) return program;
    } catch (thrown) {
      if (thrown !== GIVEN_UP) throw thrown;
    }
  }
  throw new Error(`No program uses the production ${production}.`);
}

function anyProgram(draft: Draft): Program {
  const { random } = draft;
  const role = random.chance(0.3) ? "condition" : "rule";
  const inputName = random.chance(0.4) ? draft.fresh() : undefined;
  const supply = new Supply(draft, MOST_FIELDS, inputName ? [inputName] : [], true);
  const top = new Scope(draft, { depth: random.pick([2, 3, 3, 4, 4]), supply });
  const maker = role === "condition" && random.chance(0.3) ? anyMaker(top) : undefined;
  const scope = top.declaring(...(maker?.parameters ?? []).map(({ name, type }) => variable(name, type)));
  if (random.chance(0.08)) supply.reserve(someForeign(random));
  const usual =
    role === "condition" ? BOOLEAN : random.pick([BOOLEAN, INTEGER, STRING, arrayOf(STRING), arrayOf(INTEGER)]);
  const returns = role === "condition" || random.chance(0.5) ? usual : scope.someType(canBeResult, randomType);
  return {
    role,
    part: random.chance(0.8) ? "context" : "params",
    inputName,
    returns,
    statesReturnType: returns !== BOOLEAN || random.chance(0.5),
    body: body(scope, returns),
    fields: supply.fields,
    undeclared: draft.undeclared,
    declarations: draft.declarations,
    maker,
  };
}

function anyMaker(s: Scope): Maker {
  const usual = () => s.random.pick([INTEGER, STRING, arrayOf(STRING), s.someType(canBeConstant)]);
  const parameters = s.random.several(1, 2, () => ({ name: s.draft.fresh(), type: usual() }));
  return { parameters, calls: s.random.several(3, 3, () => list(parameters.map(({ type }) => fixed(s, type)))) };
}

export const makerOf = ({ role, maker }: Program): Maker | undefined => (role === "condition" ? maker : undefined);

export const inputType = ({ fields }: Program): Type => objectOf(fields);

function signature(program: Program): string {
  const { role, part, inputName, fields, returns, statesReturnType } = program;
  const pattern =
    inputName ??
    `{ ${fields
      .filter(({ type }) => type.kind !== "foreign")
      .map(({ name }) => name)
      .join(", ")} }`;
  const { text } = inputType(program);
  const parameter =
    role === "rule"
      ? `${pattern}: ${text}`
      : `{ ${part}: ${pattern} }: ${part === "context" ? "Request" : "Params"}<${text}>`;
  return `(${parameter})${statesReturnType ? `: ${returns.text}` : ""}`;
}

/** The declarations that the function reaches. Each mentions only those before it. */
export function declarationsUsed(program: Program): Declaration[] {
  const words = wordsIn(print(exported(program, "tested")));
  for (const { name, node } of program.declarations.toReversed()) {
    if (words.has(name)) wordsIn(print(node)).forEach((word) => words.add(word));
  }
  return program.declarations.filter(({ name }) => words.has(name));
}

export function originsIn(program: Program) {
  const roots = [exported(program, "tested"), ...declarationsUsed(program).map(({ node }) => node)];
  return roots.flatMap(nodesIn).flatMap(({ origin }) => origin ?? []);
}

/** Whether it uses one of the loopholes by which a value can lack its static type. */
export const lies = (program: Program): boolean => originsIn(program).some((origin) => origin.lies);

/** The program as a file that exports `tested`, less its imports. */
export function sourceOf(program: Program, name = "tested"): string {
  return [...declarationsUsed(program).map(({ node }) => node), exported(program, name)].map(print).join("\n");
}

function exported(program: Program, name: string): Node {
  const maker = makerOf(program);
  const opening = program.role === "rule" ? "rule(" : maker ? "when(called, " : `when("${name}", `;
  const made = code`${opening}${signature(program)} => ${program.body})`;
  if (!maker) return code`export const tested = ${made};`;
  const parameters = maker.parameters.map(({ name, type }) => `${name}: ${type.text}`);
  const calls = ["earlier", "tested", "later"].map(
    (each, at) =>
      code`export const ${each} = make("${each === "tested" ? name : `${name}_${each}`}", ${maker.calls[at]!});`,
  );
  return list([code`const make = (called: string, ${list(parameters)}) => ${made};`, ...calls], "\n");
}

/**
 * Whether compiled code may find a value missing where JavaScript does not throw. It visits all of an object's keys,
 * works out every key of a sort, runs on past an exit that reads what a loop builds, works out the right of `||=` in
 * every round, and has no extreme of no items.
 */
export const mayFailAlone = (program: Program): boolean =>
  originsIn(program).some(({ production }) => production === "leaveOnWhatWasBuilt") ||
  /(for \(|forEach|reduce)[^]*(\|\||&&|\?\?)= /.test(sourceOf(program)) ||
  /Object\.(keys|values|entries)\(|for \(const \S+ in |\(a, b\) =>|Math\.(min|max)\([\d., ]*\.\.\./.test(
    sourceOf(program),
  );

export const readsClock = (program: Program): boolean => /Date(\.now)?\(\)/.test(sourceOf(program));
