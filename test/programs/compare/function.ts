import { compileFunction, createContext, runInContext } from "node:vm";
import { transform } from "esbuild";
import { jsonProblem } from "../../../src/model/json.js";
import { inputType, type Program } from "../generate/program.js";
import { revived } from "../generate/values.js";
import { STATEMENTS_SOURCE } from "../productions/helpers.js";
import { type Answer, answerOf, NO_ANSWER } from "./answers.js";
import type { Compiler } from "./compiler.js";
import type { Input } from "./inputs.js";
import { moduleOf } from "./policy.js";

// The manual says that only own keys are found. In this realm objects inherit neither of the two that programs ask for.
const realm = createContext();
runInContext("delete Object.prototype.constructor; delete Object.prototype.__proto__;", realm);
const parse = runInContext("JSON.parse", realm) as typeof JSON.parse;

let clock = NaN;
const StoppedDate = new Proxy(runInContext("Date", realm) as DateConstructor, {
  construct: (Real, given) => Reflect.construct(Real, given.length > 0 ? given : [clock]),
  get: (Real, key) => (key === "now" ? () => clock : Reflect.get(Real, key)),
});
realm.Date = StoppedDate;

async function run(source: string, imports: Record<string, unknown>): Promise<Record<string, unknown>> {
  const { code } = await transform(source, { loader: "ts", format: "cjs", banner: '"use strict";' });
  const module = { exports: {} };
  compileFunction(code, ["module", "require"], { parsingContext: realm })(module, (name: string) => imports[name]);
  return module.exports;
}

let statements: Promise<unknown> | undefined;

/** The program's own source, run as JavaScript. It has no answer where it throws, or gives what JSON cannot hold. */
export async function functionOf({ dsl }: Compiler, program: Program): Promise<(input: Input) => Answer> {
  const access = await (statements ??= run(STATEMENTS_SOURCE, { rolesmith: dsl }));
  const { tested } = await run(moduleOf(program, "tested"), { rolesmith: dsl, "./access.js": access });
  const call = tested as (input: unknown) => unknown;
  const type = inputType(program);
  return ({ value, now }) => {
    const given = revived(parse(JSON.stringify(value)), type, (time) => new StoppedDate(time));
    clock = Date.parse(now ?? "");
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
