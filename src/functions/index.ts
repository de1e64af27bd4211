import { inspect } from "node:util";
import { ts } from "ts-morph";
import type { FunctionCompiler } from "../dsl/reader.js";
import { callerAt, type Site } from "../dsl/site.js";
import type { ConditionDraft } from "../dsl/terms.js";
import { CONDITION_PARTS, type ConditionDef, type Dependence, type RuleDef } from "../model/code.js";
import { type Diagnostic, error, warning } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { type Reads, readsAt } from "../model/reads.js";
import { type Field, resolveSchema, type Schema } from "../model/schema.js";
import type { Closure } from "../program/closures.js";
import { commentOn, type Locator } from "../program/locator.js";
import { type PolicyProgram, spanOf } from "../program/program.js";
import type { PolicyRun } from "../program/run.js";
import { ANY_FIELD, fieldsNamed, fieldsRead, WHOLE } from "./fields-read.js";
import {
  callableFor,
  declaredName,
  functionBehind,
  type FunctionNode,
  parametersOf,
  returnTypeOf,
} from "./functions.js";
import { valueHeld } from "./held.js";
import { dependenceOf } from "./observation.js";
import { type Position, SchemaReader } from "./schemas.js";
import { Unit } from "./scope.js";

interface Compiled extends Dependence {
  readonly reads: Reads;
  readonly node: FunctionNode;
  readonly function: string;
  readonly description?: string;
  readonly at: RuleDef["at"];
}

/** Compiles a policy's rules and conditions as the DSL comes upon them. */
export class PolicyFunctions implements FunctionCompiler {
  readonly #unit: Unit;
  readonly #schemas: SchemaReader;
  readonly #rules: RuleDef[] = [];
  readonly #conditions: ConditionDef[] = [];
  /** The conditions that stand in some permission, and are not only carried by facts. */
  readonly #standing = new Set<string>();
  readonly #conditionNames = new Map<ConditionDraft, string>();
  /** What each condition read of the variables around it. */
  readonly #enclosed = new Map<ConditionDraft, Map<ts.Node, unknown>>();

  constructor(
    program: PolicyProgram,
    run: PolicyRun,
    private readonly locator: Locator,
  ) {
    this.#unit = new Unit(program, run);
    this.#schemas = new SchemaReader(this.#unit);
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.#unit.diagnostics;
  }

  /** Each condition's own function, by its name. */
  get tests(): Map<string, ConditionDraft["test"]> {
    return new Map([...this.#conditionNames].map(([{ test }, name]) => [name, test]));
  }

  rule(name: string, site: Site): void {
    const errors = this.#unit.diagnostics.length;
    const compiled = this.#compile(site, `${name}Rule`);
    if (!compiled) return;
    const { node, ...head } = compiled;
    const { checker } = this.#unit;
    const [parameter] = parametersOf(node);
    const input: Schema = parameter
      ? this.#schemas.read(checker.getTypeAtLocation(parameter), {
          node: parameter,
          path: "input",
          reads: [head.reads],
        })
      : { kind: "json" };
    const returned = returnTypeOf(checker, node);
    // A result that is wrong only because the body was refused needs no second error.
    const result = this.#unit.diagnostics.length > errors ? input : this.#schemas.readResult(returned, node);
    const output: Schema = this.#schemas.admitsUndefined(returned)
      ? { kind: "union", members: [result, { kind: "null" }] }
      : result;
    this.#rules.push({ name, ...head, input, output });
  }

  condition(draft: ConditionDraft, carried = false): string {
    const call = this.locator.callAt(draft.site);
    const given = draft.name ?? (call && declaredName(call));
    const closure = this.#unit.run.closures.of(draft);
    const known = this.#conditionNames.get(draft) ?? this.#madeBefore(draft, closure);
    const name = known ?? given ?? `condition_${this.#conditionNames.size + 1}`;
    if (carried && given === undefined) this.#unit.diagnostics.push(unnamedCondition(name, call));
    if (!carried) this.#standing.add(name);
    if (known) return name;
    this.#conditionNames.set(draft, name);
    const enclosed = this.#unit.within(closure, () => {
      const compiled = this.#compile(draft.site, name);
      if (!compiled) return;
      const { node, ...head } = compiled;
      const fields = this.#declaredParts(node, head);
      this.#conditions.push({ name, ...head, input: { kind: "object", fields }, values: this.#valuesOf(fields) });
    });
    this.#enclosed.set(draft, enclosed);
    return name;
  }

  /** Two calls such as `under(500)` make one condition, if they give it one name and the same values. */
  #madeBefore({ name, site }: ConditionDraft, closure: Closure): string | undefined {
    const isSame = ([earlier, values]: [ConditionDraft, Map<ts.Node, unknown>]): boolean =>
      earlier.name === name &&
      callerAt(earlier.site) === callerAt(site) &&
      [...values].every(([local, value]) => spelt(closure.get(local)?.()) === spelt(value));
    return name !== undefined && [...this.#enclosed].some(isSame) ? name : undefined;
  }

  /** `statements` is what the policy passed under that name. */
  addTo(model: Model, statements: unknown): Model {
    const unit = this.#unit;
    for (const callee of unit.statementsUses) {
      const owner = ts.isPropertyAccessExpression(callee) ? valueHeld(unit, callee.expression) : undefined;
      if (statements !== undefined && owner === statements) continue;
      unit.refuse(
        callee,
        "These statements are not the policy's own.",
        "Keep them in a top-level const, and pass it to policy() as `statements`.",
      );
    }
    const ifAny = <Item>(items: readonly Item[]): readonly Item[] | undefined => (items.length > 0 ? items : undefined);
    return {
      ...model,
      conditions: ifAny(this.#conditions.map((condition) => this.#withUndeclaredParts(condition))),
      rules: ifAny(this.#rules),
      functions: ifAny(unit.functions),
      constants: ifAny(unit.constants),
      schemas: ifAny(this.#schemas.named),
    };
  }

  #compile(site: Site, wish: string): Compiled | undefined {
    // A package that wraps when() may pass it any function, so the policy's own call of that package says nothing.
    const call = this.locator.callAt(callerAt(site));
    const argument = call?.arguments.at(-1);
    const node = argument && functionBehind(this.#unit, argument);
    if (!call || !node) {
      const at = argument ? spanOf(argument) : this.locator.locate(site).at;
      const hint =
        "Write the arrow function in this call, or name one that the policy's own files declare. It may call a helper with constants.";
      this.#unit.diagnostics.push(
        error("unsupported", at, "The function's code cannot be found, so it cannot be compiled.", hint),
      );
      return undefined;
    }
    const callable = callableFor(this.#unit, node, call, undefined, wish)!;
    const owner = ts.isPropertyAssignment(call.parent)
      ? call.parent
      : declaredName(call)
        ? ts.findAncestor(call, ts.isStatement)
        : undefined;
    const dependence = dependenceOf(this.#unit, callable.name);
    return { node, function: callable.name, description: commentOn(owner), at: spanOf(call), ...dependence };
  }

  /** Only the parts of the request that the function reads, so that the others may be anything. */
  #declaredParts(node: FunctionNode, { function: functionName, reads }: Omit<Compiled, "node">): Field[] {
    const [parameter] = parametersOf(node);
    if (!parameter) return [];
    const read = fieldsRead(this.#unit.functions, functionName);
    return this.#unit.checker
      .getTypeAtLocation(parameter)
      .getNonNullableType()
      .getProperties()
      .filter(({ name }) => [name, WHOLE, ANY_FIELD].some((use) => read.includes(use)))
      .flatMap((property) => {
        if (CONDITION_PARTS.some((part) => part === property.name)) {
          const within = ["values", "params"].includes(property.name) ? "values" : undefined;
          const request: Position = { node: parameter, path: "request", reads: [reads], within };
          return this.#schemas.field(property, request, [[], ...readsAt([reads], property.name)]);
        }
        this.#unit.refuse(
          parameter,
          `A condition is not given ${property.name}.`,
          "Type its parameter as Request<Context, Values>, and read it from the context.",
        );
        return [];
      });
  }

  /** The function is given the whole request, so it can reach a part that its type leaves out, as through a helper. */
  #withUndeclaredParts(condition: ConditionDef): ConditionDef {
    const { functions } = this.#unit;
    const { input } = condition;
    const direct = new Set(fieldsRead(functions, condition.function));
    const read = direct.has(WHOLE) ? fieldsNamed(functions, condition.function) : direct;
    const undeclared = CONDITION_PARTS.filter((part) => !input.fields.some(({ name }) => name === part))
      .filter((part) => read.has(part) || read.has(ANY_FIELD))
      .filter((part) => part !== "on" || this.#standing.has(condition.name))
      .map((name): Field => ({ name, schema: { kind: "json" } }));
    return { ...condition, input: { ...input, fields: [...input.fields, ...undeclared] } };
  }

  /** Closed, because a misspelt optional value, such as an expiry, would otherwise be dropped in silence. */
  #valuesOf(fields: readonly Field[]): Schema {
    const part = (name: string): Schema | undefined => {
      const schema = fields.find((field) => field.name === name)?.schema;
      return schema && resolveSchema(schema, this.#schemas.named);
    };
    const [values, params] = [part("values"), part("params")];
    if (values) return values.kind === "object" && !values.others ? { ...values, closed: true } : values;
    if (params && params.kind !== "object") return { kind: "record", values: { kind: "json" } };
    return {
      kind: "object",
      ...(params?.others ? { others: params.others } : { closed: true }),
      fields: params?.fields.map((field) => ({ ...field, optional: true })) ?? [],
    };
  }
}

/** With its keys in their order, which code can see. */
function spelt(value: unknown): string {
  return inspect(value, { depth: null, maxArrayLength: null, maxStringLength: null });
}

function unnamedCondition(name: string, call: ts.Node | undefined): Diagnostic {
  return warning(
    "unnamed-condition",
    call && spanOf(call),
    `This condition has no name, so facts store it as "${name}", and adding or moving another condition renumbers it.`,
    `Name it. To keep facts that are already stored working, write when("${name}", …).`,
  );
}
