import type { AuthoredFunctions } from "../../loader/authored.js";
import { schemaProblem } from "../../model/conform.js";
import type { CustomRole } from "../../model/custom-roles.js";
import { withDates } from "../../model/dates.js";
import { parseInstant } from "../../model/helpers/time.js";
import { canonicalJson, isRecord } from "../../model/json.js";
import type { Json, Model } from "../../model/model.js";
import { problemText } from "../../model/problem.js";
import { Interpreter, type Outcome } from "../../reference/functions.js";
import { textsIn } from "../../samples/vocabulary.js";
import { argumentOf, type Call, inputOf, type Reply, timeOf } from "./call.js";
import { withClockAt } from "./stopped-clock.js";

/** What every engine must do. All but a plain `value` mean that it must give no answer. */
export type Expectation =
  { readonly value: Json; readonly unanswerable?: string } | { readonly illTyped: string } | { readonly threw: string };

const INHERITED = Object.getOwnPropertyNames(Object.prototype);

/** Says what the author's own functions make of a call. */
export class Oracle {
  readonly #interpreter: Interpreter;

  constructor(
    private readonly model: Model,
    private readonly functions: AuthoredFunctions,
    private readonly roles: ReadonlyMap<string, CustomRole | null> = new Map(),
  ) {
    this.#interpreter = new Interpreter(model, roles);
  }

  /** By the schema and the function alone. */
  result(call: Call): Expectation {
    const problem = schemaProblem(argumentOf(call), call.def.input, this.model.schemas);
    return problem ? { illTyped: problemText(problem) } : this.#run(call);
  }

  expect(call: Call): Expectation {
    const result = this.result(call);
    if ("illTyped" in result) return result;
    const compiled = this.#compiled(call);
    if (compiled && "unanswerable" in compiled)
      return "value" in result ? { ...result, unanswerable: compiled.unanswerable.message } : result;
    if (!compiled || !("value" in compiled) || meets(compiled, result)) return result;
    // Compiled code finds only own keys, so there JavaScript is no guide, and the engines need only agree.
    const isInherited = namesInherited(inputOf(call)) || meets(compiled, this.#run(call, bare));
    return isInherited ? compiled : result;
  }

  #compiled(call: Call): Outcome | undefined {
    try {
      return this.#interpreter.outcome(call.def, argumentOf(call), timeOf(call));
    } catch {
      // A crash is no reason for having no answer.
      return undefined;
    }
  }

  #run(call: Call, revive?: (key: string, value: unknown) => unknown): Expectation {
    try {
      const copy: unknown = JSON.parse(JSON.stringify(argumentOf(call)), revive);
      const input = withDates(copy, call.def.input, this.model.schemas);
      const run = (): unknown => this.functions.call(call.kind, call.def.name, input, this.roles);
      const now = timeOf(call);
      const result = now === undefined ? run() : withClockAt(parseInstant(now)!, run);
      return { value: call.kind === "rule" ? (JSON.parse(JSON.stringify(result) ?? "null") as Json) : Boolean(result) };
    } catch (thrown) {
      return { threw: thrown instanceof Error ? thrown.message : String(thrown) };
    }
  }
}

/** As a key, or anywhere in a text, which the function may split. */
function namesInherited(input: Json): boolean {
  const [whole, texts] = [JSON.stringify(input), textsIn(input).join()];
  return INHERITED.some((name) => whole.includes(`"${name}"`) || texts.includes(name));
}

/** An object that inherits nothing. */
function bare(_: string, value: unknown): unknown {
  return isRecord(value) ? Object.setPrototypeOf(value, null) : value;
}

export function meets(reply: Reply, expected: Expectation): boolean {
  if (reply === undefined) return true;
  if (!("value" in expected) || expected.unanswerable !== undefined) return "refused" in reply;
  return "value" in reply && canonicalJson(reply.value) === canonicalJson(expected.value);
}
