import { entryOf } from "../builtins/index.js";
import {
  A_BOOLEAN,
  A_NUMBER,
  itemsOf,
  listOf,
  listsIn,
  type Member,
  NOTHING,
  objectOf,
  type Possible,
  tupleOf,
  UNDEFINED,
  union,
} from "../builtins/possible.js";
import type { Code, Each, FunctionDef } from "../model/code.js";
import type { Model } from "../model/model.js";
import { covers } from "./measures.js";
import {
  FALSY,
  given,
  ofBuiltin,
  ofChoice,
  ofField,
  ofNegation,
  ofVariable,
  type Outcome,
  type Sieve,
  sift,
  TRUTHY,
  unnarrowed,
  type Variables,
} from "./narrowing.js";
import { ofValue } from "./sources.js";

interface Call {
  readonly args: readonly Possible[];
  readonly result: Possible;
}

/** A function that is called in more ways than this is then surveyed for all the further ones together. */
const MOST_CALLS = 32;

const UNREACHED: Outcome = { possible: NOTHING };

/** The consts of one call. One that only names a field of a variable is read anew, so that it follows its object's tag. */
type Definitions = Map<string, { readonly path: Code } | { readonly outcome: Outcome }>;

/** Runs code on all that its inputs can be, and notes what each part of it can give. It believes no static type. */
export class Survey {
  readonly #functions: ReadonlyMap<string, FunctionDef>;
  readonly #constants = new Map<string, Possible>();
  readonly #calls = new Map<string, Call[]>();
  readonly #seen = new Map<Code, Set<Member>>();

  constructor(private readonly model: Model) {
    this.#functions = new Map(model.functions?.map((one) => [one.name, one]));
  }

  /** Over all the calls so far. Undefined for code that none of them reaches. */
  seen(code: Code): Possible | undefined {
    const members = this.#seen.get(code);
    return members && [...members];
  }

  call(name: string, passed: readonly Possible[]): Possible {
    const { params, body } = this.#functions.get(name)!;
    const calls = this.#calls.get(name) ?? this.#calls.set(name, []).get(name)!;
    let args = params.map((_, position) => passed[position] ?? UNDEFINED);
    const admitsAll = (wide: readonly Possible[], narrow: readonly Possible[]): boolean =>
      wide.every((arg, position) => covers(arg, narrow[position]!));
    if (calls.length < MOST_CALLS) {
      const same = calls.find((call) => admitsAll(call.args, args) && admitsAll(args, call.args));
      if (same) return same.result;
    } else {
      const widest = calls.at(-1)!;
      if (admitsAll(widest.args, args)) return widest.result;
      args = args.map((arg, position) => union([arg.map(unnarrowed), widest.args[position]!.map(unnarrowed)], true));
    }
    const variables = new Map(params.map((param, position) => [param, args[position]!]));
    const result = this.#visit(body, variables, new Map()).possible;
    calls.push({ args, result });
    return result;
  }

  #visit(code: Code, variables: Variables | undefined, definitions: Definitions): Outcome {
    if (!variables) return UNREACHED;
    const outcome = this.#outcome(code, variables, definitions);
    const seen = this.#seen.get(code) ?? this.#seen.set(code, new Set()).get(code)!;
    for (const member of outcome.possible) seen.add(member);
    return outcome;
  }

  #outcome(code: Code, variables: Variables, definitions: Definitions): Outcome {
    const visit = (part: Code): Outcome => this.#visit(part, variables, definitions);
    const visitIf = (test: Outcome, way: Sieve, part: Code): Outcome =>
      this.#visit(part, given(variables, test, way), definitions);
    const built = (parts: readonly Code[], build: (args: Possible[]) => Possible): Outcome => {
      const args = parts.map((part) => visit(part).possible);
      return args.some((arg) => arg.length === 0) ? UNREACHED : { possible: build(args) };
    };
    switch (code.kind) {
      case "literal":
        return { possible: ofValue(code.value) };
      case "undefined":
        return { possible: UNDEFINED };
      case "constant":
        return { possible: this.#constant(code.name) };
      case "variable": {
        const definition = definitions.get(code.name);
        if (definition && "path" in definition) return visit(definition.path);
        return ofVariable(code.name, variables.get(code.name)!, definition?.outcome);
      }
      case "field": {
        const of = visit(code.of);
        return ofField({ ...of, possible: ofBuiltin(entryOf("present"), [of]).possible }, code.name);
      }
      case "array":
        return built(code.args, tupleOf);
      case "object":
        return built(code.args, (args) =>
          objectOf(
            args.map((holds, position) => [code.keys[position]!, { holds, optional: false }]),
            NOTHING,
          ),
        );
      case "call":
        return built(code.args, (args) => this.call(code.name, args));
      case "builtin": {
        const [args, key] = [code.args.map(visit), fixedKey(code)];
        return key === undefined ? ofBuiltin(entryOf(code.name), args) : ofField(args[0]!, key);
      }
      case "not":
        return ofNegation(visit(code.test));
      case "and": {
        const left = visit(code.left);
        return ofChoice(left, visitIf(left, TRUTHY, code.right), { possible: sift(left.possible, FALSY) });
      }
      case "or": {
        const left = visit(code.left);
        return ofChoice(left, { possible: sift(left.possible, TRUTHY) }, visitIf(left, FALSY, code.right));
      }
      case "if": {
        const test = visit(code.test);
        return ofChoice(test, visitIf(test, TRUTHY, code.then), visitIf(test, FALSY, code.otherwise));
      }
      case "let": {
        const outcome = visit(code.value);
        if (outcome.possible.length === 0) return UNREACHED;
        definitions.set(code.name, isPath(code.value) ? { path: code.value } : { outcome });
        return this.#visit(code.body, new Map(variables).set(code.name, outcome.possible), definitions);
      }
      case "each":
        return { possible: this.#each(code, variables, definitions) };
    }
  }

  #each(code: Each, variables: Variables, definitions: Definitions): Possible {
    const lists = listsIn(this.#visit(code.list, variables, definitions).possible);
    if (lists.length === 0) return NOTHING;
    const items = itemsOf(lists);
    const inside = items.length > 0 ? new Map(variables).set(code.item, items) : undefined;
    if (code.index !== undefined) inside?.set(code.index, A_NUMBER);
    const body = this.#visit(code.body, inside, definitions);
    const passing = (): Possible => given(inside, body, TRUTHY)?.get(code.item) ?? NOTHING;
    switch (code.method) {
      case "some":
      case "every":
        return A_BOOLEAN;
      case "findIndex":
        return A_NUMBER;
      case "map":
        return listOf(body.possible);
      case "filter":
        return listOf(passing());
      case "find":
        return union([passing(), UNDEFINED]);
    }
  }

  #constant(name: string): Possible {
    if (!this.#constants.has(name))
      this.#constants.set(name, ofValue(this.model.constants!.find((constant) => constant.name === name)!.value));
    return this.#constants.get(name)!;
  }
}

/** The name in `value?.name`. */
function fixedKey(code: Code): string | undefined {
  const key = code.kind === "builtin" && code.name === "get" ? code.args[1] : undefined;
  return key?.kind === "literal" && typeof key.value === "string" ? key.value : undefined;
}

function isPath(code: Code): boolean {
  if (code.kind === "field") return isPath(code.of);
  return code.kind === "builtin" ? fixedKey(code) !== undefined && isPath(code.args[0]!) : code.kind === "variable";
}
