import { ANYTHING, BOOLEAN, type Domain, isProved, LIST, PRESENT } from "../builtins/domains.js";
import { calling, domainAt, type Form, ITSELF } from "../builtins/entry.js";
import { entryOf } from "../builtins/index.js";
import { exactly, isNullish, listsIn, mayBeTruthy, type Possible, slotOf } from "../builtins/possible.js";
import { type Code, type FunctionDef, freeVariables, partsOf } from "../model/code.js";
import type { Model } from "../model/model.js";
import type { Survey } from "./survey.js";

type Of<Kind extends Code["kind"]> = Code & { readonly kind: Kind };

/** In checked code, each built-in has the form that what was proved of its arguments permits. */
export function formOf(code: Of<"builtin">): Form {
  return (code as Of<"builtin"> & { readonly form: Form }).form;
}

function inForm(name: string, form: Form, args: readonly Code[]): Code {
  return form.rego === ITSELF ? args[0]! : ({ kind: "builtin", name, args, form } as Code);
}

const NO_ANSWER = inForm("required", entryOf("required"), [{ kind: "undefined" }]);

/** Some code, checked already, and all that it can give. */
type Operand = readonly [code: Code, possible: Possible];

/** OPA takes a list such as `[variable, ""]` for one of text, and would refuse to seek a number in it. */
function untypedFor([, list]: Operand, wanted: Operand): Operand {
  const kindsOf = (possible: Possible): string => [...new Set(possible.map(({ kind }) => kind))].sort().join();
  const isMixed = listsIn(list).some(({ tuple }) => new Set(tuple?.map(kindsOf)).size > 1);
  const same: Form = { takes: [ANYTHING], rego: calling("js.same"), fails: false };
  return isMixed ? [inForm("same", same, [wanted[0]]), wanted[1]] : wanted;
}

/**
 * Rewrites surveyed code so that Rego can be trusted with it. Each value that was not proved is checked before it is
 * used, each test is a boolean, and what cannot be reached is gone, since OPA would find type errors in it.
 */
export class Checker {
  /** The domains that some check needs. */
  readonly domains = new Set<Domain>();
  readonly #functions = new Map<string, FunctionDef>();
  readonly #fallible = new Map<Code, boolean>();
  #temporaries = 0;

  constructor(
    private readonly model: Model,
    private readonly survey: Survey,
  ) {}

  function(name: string): FunctionDef {
    if (!this.#functions.has(name)) {
      const written = this.model.functions!.find((candidate) => candidate.name === name)!;
      const unbound = freeVariables(written.body).find((free) => !written.params.includes(free));
      if (unbound !== undefined) throw new Error(`The compiled function ${name} reads ${unbound}, which has no value.`);
      this.#functions.set(name, { ...written, body: this.#value(written.body) });
    }
    return this.#functions.get(name)!;
  }

  /** Whether checked code can be left without an answer. */
  readonly canFail = (code: Code): boolean => {
    if (!this.#fallible.has(code)) {
      const itself =
        code.kind === "builtin"
          ? formOf(code).fails
          : code.kind === "call" && this.canFail(this.function(code.name).body);
      this.#fallible.set(code, itself || partsOf(code).some(this.canFail));
    }
    return this.#fallible.get(code)!;
  };

  #within(domain: Domain, [code, possible]: Operand): Code {
    if (isProved(domain, possible)) return code;
    this.domains.add(domain);
    return inForm(`as ${domain.name}`, { takes: [ANYTHING], rego: calling(`js.as_${domain.name}`), fails: true }, [
      code,
    ]);
  }

  #operand(code: Code): Operand {
    return [this.#value(code), this.survey.seen(code)!];
  }

  #isReached(code: Code): boolean {
    return this.survey.seen(code) !== undefined;
  }

  #value(code: Code): Code {
    const possible = this.survey.seen(code)!;
    if (possible.length === 0) return NO_ANSWER;
    switch (code.kind) {
      case "literal":
      case "undefined":
      case "variable":
      case "constant":
        return code;
      case "field":
        return this.#field(code);
      case "array":
      case "object":
      case "call":
        return { ...code, args: code.args.map((arg) => this.#value(arg)) };
      case "builtin":
        return code.name === "truthy" ? this.#test(code.args[0]!) : this.#builtin(code, possible);
      case "not": {
        const test = this.#test(code.test);
        return test.kind === "not" ? test.test : { kind: "not", test };
      }
      case "and":
      case "or":
        return this.#logical(code);
      case "if":
        return this.#choice(code, (branch) => this.#value(branch));
      case "let":
        return this.#let(code.name, this.#value(code.value), this.#value(code.body));
      case "each": {
        const list = this.#within(LIST, this.#operand(code.list));
        if (!this.#isReached(code.body))
          return code.method === "map"
            ? this.#after([list], { kind: "array", args: [] })
            : { ...code, list, body: { kind: "literal", value: false } };
        return { ...code, list, body: code.method === "map" ? this.#value(code.body) : this.#test(code.body) };
      }
    }
  }

  /** The code's truthiness, as a boolean. */
  #test(code: Code): Code {
    const possible = this.survey.seen(code)!;
    if (isProved(BOOLEAN, possible) && code.kind !== "and" && code.kind !== "or") return this.#value(code);
    if (possible.length === 0) return NO_ANSWER;
    switch (code.kind) {
      case "and":
      case "or":
        if (!this.#isReached(code.right)) return this.#test(code.left);
        return { ...code, left: this.#test(code.left), right: this.#test(code.right) };
      case "if":
        return this.#choice(code, (branch) => this.#test(branch));
      case "let":
        return this.#let(code.name, this.#value(code.value), this.#test(code.body));
      case "undefined":
        return { kind: "literal", value: false };
      default:
        return this.#apply("truthy", [this.#operand(code)]);
    }
  }

  #logical(code: Of<"and" | "or">): Code {
    if (isProved(BOOLEAN, this.survey.seen(code)!)) return this.#test(code);
    const [value, possible] = this.#operand(code.left);
    if (!this.#isReached(code.right)) return value;
    const left: Of<"variable"> = { kind: "variable", name: this.#temporary("left") };
    const right = this.#value(code.right);
    const [then, otherwise] = code.kind === "and" ? [right, left] : [left, right];
    const test = this.#apply("truthy", [[left, possible]]);
    return this.#let(left.name, value, { kind: "if", test, then, otherwise, at: code.at });
  }

  #choice(code: Of<"if">, rewrite: (branch: Code) => Code): Code {
    const test = this.#test(code.test);
    const [then, otherwise] = [code.then, code.otherwise].filter((branch) => this.#isReached(branch)).map(rewrite);
    return otherwise ? { ...code, test, then: then!, otherwise } : this.#after([test], then!);
  }

  #field({ of, name }: Of<"field">): Code {
    const [object, possible] = this.#operand(of);
    if (possible.every((member) => member.kind === "object" && !slotOf(member, name).optional))
      return { kind: "field", of: object, name };
    return this.#apply("get", [
      [this.#within(PRESENT, [object, possible]), possible.filter((member) => !isNullish(member))],
      [{ kind: "literal", value: name }, exactly(name)],
    ]);
  }

  #builtin({ name, args }: Of<"builtin">, possible: Possible): Code {
    const operands = args.map((arg) => this.#operand(arg));
    if (name === "includes") operands[1] = untypedFor(operands[0]!, operands[1]!);
    const applied = this.#apply(name, operands);
    // OPA refuses to compare values of types that it can tell apart.
    const isNeverEqual = applied.kind === "builtin" && isProved(BOOLEAN, possible) && !possible.some(mayBeTruthy);
    return isNeverEqual && !formOf(applied).fails
      ? this.#after(applied.args, { kind: "literal", value: false })
      : applied;
  }

  #apply(name: string, operands: readonly Operand[]): Code {
    const entry = entryOf(name);
    const shortcut = entry.shortcuts.find((form) =>
      operands.every(([, possible], position) => isProved(domainAt(form, position), possible)),
    );
    const form = shortcut ? { ...shortcut, fails: false } : entry;
    return inForm(
      name,
      form,
      operands.map((operand, position) => this.#within(domainAt(form, position), operand)),
    );
  }

  /** The result, if each of the others has an answer. */
  #after(others: readonly Code[], result: Code): Code {
    return others.reduceRight((body, value) => this.#let(this.#temporary("unread"), value, body), result);
  }

  #let(name: string, value: Code, body: Code): Code {
    return this.canFail(value) || freeVariables(body).includes(name) ? { kind: "let", name, value, body } : body;
  }

  /** No name from TypeScript has a space. */
  #temporary(wish: string): string {
    return `${wish} ${++this.#temporaries}`;
  }
}
