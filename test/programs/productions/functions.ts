import type { Callable } from "../generate/draft.js";
import { type Place, Supply, variable } from "../generate/places.js";
import type { Scope } from "../generate/scope.js";
import { code, Fit, list, type Node } from "../generate/tree.js";
import {
  arrayOf,
  BOOLEAN,
  INTEGER,
  isAssignable,
  isOptional,
  optional,
  STRING,
  tupleOf,
  type Type,
  unionOf,
  UNKNOWN,
} from "../generate/types.js";
import { pattern } from "./patterns.js";
import { always, type Table } from "./production.js";

export const functionBody = (s: Scope, returns: Type): Node => code`{ ${s.statements({ returns, mayGoOn: false })} }`;

/** What follows an arrow. */
export const body = (s: Scope, returns: Type): Node =>
  s.random.chance(0.6) ? s.any(returns) : functionBody(s, returns);

/** Gives an expression exactly its type, by way of a function that returns its argument. */
export function passedThrough(s: Scope, value: Node, type: Type): Node {
  const name = s.draft.fresh("same");
  const isGeneric = s.random.chance(0.2);
  const head = isGeneric ? "<T>(it: T): T" : `(it: ${type.text}): ${type.text}`;
  s.draft.declare(name, code`const ${name} = ${head} => it;`);
  const call = code`${name}${isGeneric ? `<${type.text}>` : ""}(${value})`;
  return value.origin ? { ...call, origin: { ...value.origin, lies: false } } : call;
}

/** A function with parameters of these types, and then any that its body asks `supply` for. */
export function declareFunction(outer: Scope, returns: Type, types: readonly Type[], supply?: Supply) {
  const { random, draft } = outer;
  const name = draft.fresh();
  const isHoisted = random.chance(0.4);
  let s = outer.inClosure(isHoisted).with({ depth: Math.max(1, outer.state.depth) });
  const declared = types.map((type) => {
    const hasDefault = !isOptional(type) && random.chance(0.3);
    const { places, ...target }: Node & { places: readonly Place[] } = hasDefault ? named(s, type) : pattern(s, type);
    const node = hasDefault ? code`${target}: ${type.text} = ${s.any(type)}` : code`${target}: ${type.text}`;
    s = s.declaring(...places);
    return { node, type: hasDefault ? optional(type) : type, canBeLeftOut: hasDefault };
  });
  if (supply) s = s.with({ supply });
  const made = isHoisted ? functionBody(s, returns) : body(s, returns);
  const supplied = (supply?.fields ?? []).map(({ name, type }) => ({
    node: code`${name}: ${type.text}`,
    type,
    canBeLeftOut: false,
  }));
  const parameters = [...supplied, ...declared];
  const isInferred = (returns.kind === "string" || returns === BOOLEAN) && random.chance(0.3);
  const head = code`(${list(parameters.map(({ node }) => node))})${isInferred ? "" : `: ${returns.text}`}`;
  const callable: Callable = { name, parameters, returns, fit: isInferred ? Fit.Loose : Fit.Exact };
  return {
    callable,
    node: isHoisted ? code`function ${name}${head} ${made}` : code`const ${name} = ${head} => ${made};`,
  };
}

function named(s: Scope, type: Type) {
  const name = s.draft.fresh();
  return { ...code`${name}`, places: [variable(name, type)] };
}

function call(s: Scope, { name, parameters, fit }: Callable): Node {
  const needed = parameters.findLastIndex(({ canBeLeftOut }) => !canBeLeftOut || s.random.chance(0.5)) + 1;
  const given = parameters.slice(0, needed).map(({ type }) => s.any(type));
  return { ...code`${name}(${list(given)})`, fit };
}

export const CALLS: Table = {
  callNewFunction: always((s, returns) => {
    const types = s.random.several(0, 1, () => s.someType());
    const { callable, node } = declareFunction(s.outside(), returns, types, new Supply(s.draft, 3));
    s.draft.declare(callable.name, node);
    s.draft.functions.push(callable);
    return call(s, callable);
  }, 0.7),
  callKnownFunction: always((s, wanted) => {
    const suitable = s.callables.filter(({ returns }) => wanted !== UNKNOWN && isAssignable(returns, wanted));
    const local = suitable.filter((callable) => s.state.functions.includes(callable));
    const callable = s.random.pick(local.length > 0 || s.random.chance(0.7) ? local : suitable);
    return callable && call(s, callable.returns.text === wanted.text ? callable : { ...callable, fit: Fit.Loose });
  }, 20),
  restParameter: always((s, returns) => {
    const [name, item] = [s.draft.fresh(), s.someType()];
    const first = s.random.several(0, 1, () => variable(s.draft.fresh(), s.someType()));
    const rest = variable(s.draft.fresh(), arrayOf(item));
    const head = [...first.map(({ text, type }) => `${text}: ${type.text}`), `...${rest.text}: ${rest.type.text}`];
    const made = body(s.outside({ depth: Math.max(1, s.state.depth) }).declaring(...first, rest), returns);
    s.draft.declare(name, code`const ${name} = (${head.join(", ")}): ${returns.text} => ${made};`);
    const more = s.random.several(0, 3, () => (s.random.chance(0.5) ? s.any(item) : code`...${s.operand(rest.type)}`));
    return code`${name}(${list([...first.map(({ type }) => s.any(type)), ...more])})`;
  }, 0.25),
  spreadArguments: always((s, returns) => {
    const types = s.random.several(1, 3, () => s.someType());
    const { callable, node } = declareFunction(s.outside(), returns, types);
    s.draft.declare(callable.name, node);
    const plain = types.slice(0, s.random.below(types.length));
    const given = [...plain.map((type) => s.any(type)), code`...${s.exact(tupleOf(types.slice(plain.length)))}`];
    return { ...code`${callable.name}(${list(given)})`, fit: callable.fit };
  }, 0.15),
  overloads: always((s, returns) => {
    const name = s.draft.fresh();
    const takes = [STRING, s.random.pick([INTEGER, arrayOf(STRING)])];
    const [first, second] = [
      variable(s.draft.fresh(), unionOf(...takes)),
      variable(s.draft.fresh(), optional(INTEGER)),
    ];
    const head = (...types: Type[]) =>
      `function ${name}(${types.map(({ text }, at) => `${at ? `${second.text}?` : first.text}: ${text}`).join(", ")}): ${returns.text}`;
    const made = functionBody(s.outside({ depth: Math.max(1, s.state.depth) }).declaring(first, second), returns);
    const signatures = [[takes[0]!], [takes[1]!, INTEGER]];
    s.draft.declare(
      name,
      code`${signatures.map((types) => `${head(...types)}; `).join("")}${head(first.type, INTEGER)} ${made}`,
    );
    return code`${name}(${list(s.random.pick(signatures).map((type) => s.any(type)))})`;
  }, 0.15),
  callAtOnce: always((s, returns) => code`((): ${returns.text} => ${body(s.inClosure(), returns)})()`, 0.3),
};
