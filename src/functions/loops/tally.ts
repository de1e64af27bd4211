import type { ts } from "ts-morph";
import type { Code } from "../../model/code.js";
import type { Next } from "../jumps.js";
import { mentions } from "../likeness.js";
import { builtin, list, type Scope, variable } from "../scope.js";
import type { Variable } from "../variables.js";
import { type Fold, FOLDS } from "./folds.js";
import { growthOf } from "./growth.js";

/** One variable that a loop builds up. A round knows nothing of its value, and logs the parts that it adds. */
export class Tally {
  readonly #folds = new Set<Fold>();
  #isGeneral = false;
  readonly #steady: ReadonlySet<string>;

  constructor(
    private readonly scope: Scope,
    private readonly loop: ts.Node,
    readonly variable: Variable,
  ) {
    this.#steady = scope.names.taken();
  }

  /** Undefined if no one fold does all that the loop does to the variable. */
  get fold(): Fold | undefined {
    const [fold = FOLDS.last, other] = this.#folds;
    return this.#isGeneral || other ? undefined : fold;
  }

  /** Compiles the variable's new value, and gives the log that stands for it. */
  record(value: Next): Code {
    const { scope } = this;
    const before = scope.names.fresh("before");
    const code = scope.tallying([this.variable], [], () => scope.declare(this.variable, variable(before), value));
    return this.#logOf(code, new Map([[before, scope.lookUp(this.variable.name)!]]));
  }

  /** `logs` has one for each name that holds a stage of the value. */
  #logOf(code: Code, logs: ReadonlyMap<string, Code>): Code {
    const isBuilt = (part: Code): boolean => mentions(part, ...logs.keys());
    const logOf = (part: Code): Code => this.#logOf(part, logs);
    if (!isBuilt(code)) {
      this.#folds.add(FOLDS.last);
      return list(code);
    }
    if (code.kind === "variable") return logs.get(code.name)!;
    const { scope, loop } = this;
    const growth = growthOf(code, { scope, loop, isBuilt, isSteady: (name) => this.#steady.has(name) });
    if (growth && !isBuilt(growth.parts)) {
      this.#folds.add(growth.fold);
      const log = logOf(growth.start);
      return log.kind === "array" && log.args.length === 0 ? growth.parts : builtin("concat", log, growth.parts);
    }
    if (code.kind === "builtin" && code.name === "copy") {
      this.#folds.add(FOLDS.items);
      return logOf(code.args[0]!);
    }
    if (code.kind === "let") {
      if (!isBuilt(code.value)) return { ...code, body: logOf(code.body) };
      return {
        ...code,
        value: logOf(code.value),
        body: this.#logOf(code.body, new Map(logs).set(code.name, variable(code.name))),
      };
    }
    if (code.kind === "if" && !isBuilt(code.test))
      return { ...code, then: logOf(code.then), otherwise: logOf(code.otherwise) };
    if ((code.kind === "and" || code.kind === "or") && !isBuilt(code.left)) {
      return scope.bind(code.left, "left", (test) => {
        const [then, otherwise] = code.kind === "or" ? [test, code.right] : [code.right, test];
        return logOf({ kind: "if", test, then, otherwise, at: code.at });
      });
    }
    this.#isGeneral = true;
    return list();
  }
}
