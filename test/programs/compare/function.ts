import { compileFunction, createContext, runInContext } from "node:vm";
import { transform } from "esbuild";
import { jsonProblem } from "../../../src/model/json.js";
import type { Json } from "../../../src/model/model.js";
import type { Program } from "../generate/program.js";
import { STATEMENTS_SOURCE } from "../productions/helpers.js";
import { type Answer, answerOf, NO_ANSWER } from "./answers.js";
import type { Compiler } from "./compiler.js";
import { moduleOf } from "./policy.js";

// The manual says that only own keys are found. In this realm objects inherit neither of the two that programs ask for.
const realm = createContext();
runInContext("delete Object.prototype.constructor; delete Object.prototype.__proto__;", realm);
const parse = runInContext("JSON.parse", realm) as typeof JSON.parse;

async function run(source: string, imports: Record<string, unknown>): Promise<Record<string, unknown>> {
  const { code } = await transform(source, { loader: "ts", format: "cjs", banner: '"use strict";' });
  const module = { exports: {} };
  compileFunction(code, ["module", "require"], { parsingContext: realm })(module, (name: string) => imports[name]);
  return module.exports;
}

let statements: Promise<unknown> | undefined;

/** The program's own source, run as JavaScript. It has no answer where it throws, or gives what JSON cannot hold. */
export async function functionOf({ dsl }: Compiler, program: Program): Promise<(input: Json) => Answer> {
  const access = await (statements ??= run(STATEMENTS_SOURCE, { rolesmith: dsl }));
  const { tested } = await run(moduleOf(program, "tested"), { rolesmith: dsl, "./access.js": access });
  const call = tested as (input: unknown) => unknown;
  return (input) => {
    const given: unknown = parse(JSON.stringify(input));
    try {
      if (program.role === "condition") return answerOf(Boolean(call({ [program.part]: given })));
      return answerOf(JSON.parse(JSON.stringify(call(given) ?? null, onlyJson)));
    } catch {
      return NO_ANSWER;
    }
  };
}

function onlyJson(_: string, value: unknown): unknown {
  if (typeof value !== "object" && value !== undefined && jsonProblem(value)) throw new RangeError("Not JSON.");
  return value;
}
