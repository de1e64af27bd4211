import { type Code, type Each, freeVariables, partsOf } from "../../model/code.js";
import type { Span } from "../../model/model.js";
import { formOf } from "../../proof/index.js";
import {
  array,
  assign,
  type Body,
  type Branch,
  call,
  infix,
  field,
  literal,
  name,
  namesIn,
  not,
  object,
  type Operator,
  type Rule,
  some,
  type Statement,
  type Term,
  UNDEFINED,
} from "../tree.js";

/** What lowering one function needs to know of the whole policy. */
export interface Surroundings {
  canFail(code: Code): boolean;
  /** The Rego name of a function or constant. */
  globalName(name: string): string;
  variableName(name: string): string;
  freshName(wish: string): string;
}

const [TRUE, FALSE]: [Code, Code] = [
  { kind: "literal", value: true },
  { kind: "literal", value: false },
];
const OPPOSITES: Partial<Record<Operator, Operator>> = { "==": "!=", "<": ">=", "<=": ">" };

function comprehension(item: Term, body: Body): Term {
  return { kind: "collect", into: "array", item, body };
}

const equals = (left: Term, value: boolean | number): Term => infix(left, "==", literal(value));

/** Lowers one checked function. Rego has no `||`, `?:` or `const` inside a term, so each of those becomes a further function. */
export class FunctionLowering {
  readonly rules: Rule[] = [];
  /** Assignments that can fail, which must stay even where nothing reads them. */
  readonly #checks = new Set<Statement>();
  /** Assignments that go through a list. */
  readonly #loops = new Set<Statement>();
  readonly #hoisted = new Map<Code, Term>();

  constructor(
    private readonly around: Surroundings,
    private readonly owner: string,
  ) {}

  define(ruleName: string, params: readonly string[], code: Code, lead: Pick<Rule, "doc" | "comment">): void {
    const position = this.rules.length;
    const branches = this.#branches(code, []).map((branch) => this.#prune(branch));
    this.rules.splice(position, 0, {
      kind: "rule",
      name: ruleName,
      params: params.map((param) => this.around.variableName(param)),
      branches,
      ...lead,
    });
  }

  /** An `else` chain for the code. `given` holds what each of its branches must establish first. */
  #branches(code: Code, given: Body): Branch[] {
    const { canFail } = this.around;
    // Each branch would go through the list again.
    if (["if", "or", "and"].includes(code.kind) && given.some((statement) => this.#loops.has(statement)))
      return [{ value: this.#hoist(code, "result"), body: given }];
    switch (code.kind) {
      case "let":
        return this.#branches(code.body, [...given, this.#assignment(code)]);
      case "or":
        if (code.left.kind === "or")
          return this.#branches({ ...code, left: code.left.left, right: { ...code, left: code.left.right } }, given);
        return this.#branches({ kind: "if", test: code.left, then: TRUE, otherwise: code.right }, given);
      case "if": {
        const body = [...given, ...this.#holds(code.test)];
        const value = isLiteral(code.then, true) ? undefined : this.#value(code.then, topicOf(code.test));
        // `else` would also be reached by a failure, so where one is possible the next branch rules it out.
        const otherwise = canFail(code.test) || canFail(code.then) ? [...given, ...this.#fails(code.test)] : given;
        return [{ value, body }, ...this.#branches(code.otherwise, otherwise)];
      }
      case "and":
        if (!canFail(code)) break;
        if (code.left.kind === "and")
          return this.#branches({ ...code, left: code.left.left, right: { ...code, left: code.left.right } }, given);
        return this.#branches(
          { kind: "if", test: { kind: "not", test: code.left }, then: FALSE, otherwise: code.right },
          given,
        );
      default:
        if (!this.#needsBody(code)) return [{ value: this.#value(code), body: given }];
    }
    return [{ body: [...given, ...this.#holds(code)] }, { value: literal(false), body: given }];
  }

  #needsBody(code: Code): boolean {
    return code.kind === "each" && (code.method === "some" || code.method === "every") && !this.around.canFail(code);
  }

  /** Statements that succeed exactly when the test gives true. */
  #holds(test: Code): Body {
    if (isLiteral(test, true)) return [];
    if (test.kind === "and") return [...this.#holds(test.left), ...this.#holds(test.right)];
    if (test.kind === "not") return this.#fails(test.test);
    if (test.kind === "let" && freeVariables(test.body).includes(test.name))
      return [this.#assignment(test), ...this.#holds(test.body)];
    if (test.kind === "if" && isLiteral(test.otherwise, false))
      return [...this.#holds(test.test), ...this.#holds(test.then)];
    if (test.kind !== "each" || !this.#needsBody(test)) return [this.#value(test)];
    const body = this.#holds(test.body);
    const loop = { names: this.#loopNames(test, body), of: this.#value(test.list) };
    return test.method === "some" ? [some(loop.names, loop.of), ...body] : [{ kind: "every", ...loop, body }];
  }

  /** Statements that succeed exactly when the test gives false. */
  #fails(test: Code): Body {
    if (test.kind === "not") return this.#holds(test.test);
    if (test.kind === "or") return [...this.#fails(test.left), ...this.#fails(test.right)];
    const value = this.#value(test);
    const opposite = value.kind === "infix" && OPPOSITES[value.operator];
    if (opposite) return [{ ...value, operator: opposite }];
    return [this.around.canFail(test) ? equals(value, false) : not(value)];
  }

  #value(code: Code, topic?: string): Term {
    const values = (codes: readonly Code[]): Term[] => codes.map((part) => this.#value(part));
    switch (code.kind) {
      case "literal":
        return literal(code.value);
      case "undefined":
        return UNDEFINED;
      case "variable":
        return name(this.around.variableName(code.name));
      case "constant":
        return name(this.around.globalName(code.name));
      case "field":
        // OPA loses a comprehension's variables in the head of a reference.
        if (hasLoop(code.of)) return call("js.get", this.#value(code.of), literal(code.name));
        return field(this.#value(code.of), code.name);
      case "array":
        return array(values(code.args));
      case "object":
        return object(values(code.args).map((value, position) => [code.keys[position]!, value]));
      case "call":
        return invoke(this.around.globalName(code.name), values(code.args));
      case "builtin":
        return formOf(code).rego.write({ call, infix, literal, array }, ...values(code.args));
      case "not": {
        const value = this.#value(code.test);
        const opposite = value.kind === "infix" && OPPOSITES[value.operator];
        return opposite ? { ...value, operator: opposite } : equals(value, false);
      }
      case "each":
        return this.#needsBody(code) ? this.#hoist(code, topic ?? `${code.method}_${code.item}`) : this.#loop(code);
      default:
        return this.#hoist(code, topic ?? { or: "either", and: "both", if: "choice", let: "value" }[code.kind]);
    }
  }

  #loop(code: Each): Term {
    const { canFail, variableName } = this.around;
    if (canFail(code.list)) {
      // Inside a comprehension, a list that fails would look empty.
      const list = this.around.freshName("list");
      return this.#hoist(
        { kind: "let", name: list, value: code.list, body: { ...code, list: { kind: "variable", name: list } } },
        code.method,
      );
    }
    const list = this.#value(code.list);
    const collect = (item: Term, body: Body, loop = code): Term =>
      comprehension(item, [some(this.#loopNames(loop, [item, ...body]), list), ...body]);
    if (canFail(code.body)) {
      const outcomes = collect(comprehension(this.#value(code.body), [literal(true)]), []);
      const stop = call("js.stop_index", outcomes, literal(code.method !== "every"));
      return {
        map: call("js.results", outcomes),
        filter: call("js.kept", list, outcomes),
        some: infix(stop, ">=", literal(0)),
        every: equals(stop, -1),
        find: call("js.get", list, stop),
        findIndex: stop,
      }[code.method];
    }
    if (code.method === "map") return collect(this.#value(code.body), []);
    if (code.method === "findIndex") {
      const index = code.index ?? this.around.freshName("position");
      return call("js.first_index", collect(name(variableName(index)), this.#holds(code.body), { ...code, index }));
    }
    // A comprehension gives its item once for each way in which its body holds, and an inner `some` makes several.
    const test = leavesChoices(code.body) ? [this.#value(code.body)] : this.#holds(code.body);
    const kept = collect(name(variableName(code.item)), test);
    return code.method === "find" ? call("js.first", kept) : kept;
  }

  #loopNames({ item, index }: Each, uses: readonly Statement[]): string[] {
    const used = namesIn(uses);
    const [indexName, itemName] = [index, item]
      .map((variable) => variable && this.around.variableName(variable))
      .map((variable) => (variable && used.has(variable) ? variable : "_"));
    return indexName === "_" ? [itemName!] : [indexName!, itemName!];
  }

  #hoist(code: Code, topic: string): Term {
    if (!this.#hoisted.has(code)) {
      const helper = this.around.freshName(`${this.owner}_${topic}`);
      const params = freeVariables(code);
      const at = placeOf(code);
      this.define(helper, params, code, { comment: at && `From ${at.file}:${at.line}.` });
      this.#hoisted.set(
        code,
        invoke(
          helper,
          params.map((param) => name(this.around.variableName(param))),
        ),
      );
    }
    return this.#hoisted.get(code)!;
  }

  #assignment(code: Code & { kind: "let" }): Statement {
    const statement = assign(this.around.variableName(code.name), this.#value(code.value, code.name));
    if (this.around.canFail(code.value)) this.#checks.add(statement);
    if (hasLoop(code.value)) this.#loops.add(statement);
    return statement;
  }

  /** Every branch repeats the constants before it, and strict mode refuses one that goes unread. */
  #prune({ value, body }: Branch): Branch {
    const used = namesIn([value]);
    const kept: Statement[] = [];
    for (const statement of body.toReversed()) {
      const isUnread = statement.kind === "assign" && !used.has(statement.name);
      if (isUnread && !this.#checks.has(statement)) continue;
      kept.unshift(isUnread ? call("js.defined", statement.value) : statement);
      namesIn([statement], used);
    }
    return { value, body: kept };
  }
}

/** A function of no arguments is a plain rule in Rego. */
export function invoke(callee: string, args: readonly Term[]): Term {
  return args.length > 0 ? call(callee, ...args) : name(callee);
}

function leavesChoices(code: Code): boolean {
  return (code.kind === "each" && code.method === "some") || partsOf(code).some(leavesChoices);
}

function hasLoop(code: Code): boolean {
  return code.kind === "each" || partsOf(code).some(hasLoop);
}

function isLiteral(code: Code, value: boolean): boolean {
  return code.kind === "literal" && code.value === value;
}

/** The text that a test compares with, such as a `switch` label, to name the branch by. */
function topicOf(test: Code): string | undefined {
  if (test.kind !== "builtin" || (test.name !== "equal" && test.name !== "includes")) return undefined;
  const labels = test.args.flatMap((side) => (side.kind === "array" ? side.args : side));
  return labels.flatMap((label) => (label.kind === "literal" && typeof label.value === "string" ? label.value : []))[0];
}

function placeOf(code: Code): Span | undefined {
  return code.kind === "let" ? placeOf(code.body) : "at" in code ? code.at : undefined;
}
