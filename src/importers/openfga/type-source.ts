import type { Holder } from "../../model/model.js";
import {
  array,
  call,
  docComment,
  type Entry,
  type Layout,
  literal,
  member,
  object,
  render,
  WIDTH,
} from "../typescript.js";
import type { FgaRelation, Rewrite } from "./model.js";
import type { TypePlan } from "./plan.js";

/** What the declaration of a type can refer to. */
export interface Surroundings {
  /** The constant of each type and of each condition. */
  readonly types: ReadonlyMap<string, string>;
  readonly conditions: ReadonlyMap<string, string>;
  /** The types declared so far. */
  readonly declared: ReadonlyMap<string, TypePlan>;
  readonly uses: Set<string>;
}

export function typeSource(type: TypePlan, around: Surroundings): string {
  const self = around.types.get(type.name)!;
  const use = (name: string, args: readonly Layout[]): Layout => {
    around.uses.add(name);
    return call(name, args);
  };
  // What the editor knows of this type so far. Any other name is written in quotes.
  const known = new Set([...type.roles, ...type.links.filter(({ asRole }) => asRole)].map(({ name }) => name));

  function holder({ type: name, relation, everyone, condition }: Holder): Layout {
    const text = everyone ? `${name}:*` : relation === undefined ? name : `${name}#${relation}`;
    const plain = text === name && around.declared.has(name) ? around.types.get(name)! : literal(text);
    return condition === undefined ? plain : use("provided", [plain, around.conditions.get(condition)!]);
  }

  function isKnownThrough(link: string, name: string): boolean {
    return (type.links.find((candidate) => candidate.name === link)?.holders ?? []).some((target) => {
      if (target.type === type.name) return known.has(name);
      return !target.condition && around.declared.get(target.type)?.relations.some((other) => other.name === name);
    });
  }

  function term(rewrite: Rewrite, role: string): Layout {
    // A handle is a function, and so TypeScript has its own idea of `name`, `call` and the like.
    const reach = (name: string, isKnown: boolean): string =>
      isKnown && !(name in Function) ? member(name) : `(${literal(name)})`;
    switch (rewrite.kind) {
      case "direct":
        return `assigned${member(role)}`;
      case "computed":
        return self + reach(rewrite.name, known.has(rewrite.name));
      case "through":
        return self + member(rewrite.link) + reach(rewrite.name, isKnownThrough(rewrite.link, rewrite.name));
      default:
        return use(
          rewrite.kind,
          rewrite.terms.map((inner) => term(inner, role)),
        );
    }
  }

  const entry = ({ name, comment }: FgaRelation, value: Layout): Entry => ({ name, value, comment });
  const steps: Layout[] = [];
  const addStep = (head: string, entries: readonly Entry[], tail: string): void => {
    if (entries.length > 0) steps.push([head, object(entries, entries.length > 1), tail]);
  };
  const links = type.links.map((link) => {
    const to = link.holders.length === 1 ? holder(link.holders[0]!) : array(link.holders.map(holder));
    return entry(
      link,
      link.asRole
        ? object([
            { name: "to", value: to },
            { name: "asRole", value: "true" },
          ])
        : to,
    );
  });
  addStep(".links(", links, ")");
  const roles = type.roles.map((role) => {
    const holders = array(role.holders.map(holder));
    const includes = array(role.includes.map(literal));
    return entry(
      role,
      role.includes.length === 0
        ? holders
        : object([
            { name: "holders", value: holders },
            { name: "includes", value: includes },
          ]),
    );
  });
  addStep(".roles(", roles, ")");
  for (const layer of type.permissions) {
    addStep(
      `.permissions((${self}) => (`,
      layer.map((one) => entry(one, term(one.rewrite, one.name))),
      "))",
    );
    for (const { name } of layer) known.add(name);
  }
  const refined = type.roles.filter(({ rewrite }) => rewrite.kind !== "direct");
  addStep(
    `.refine((${self}, assigned) => (`,
    refined.map(({ name, rewrite }) => ({ name, value: term(rewrite, name) })),
    "))",
  );

  const head = `const ${self} = ${render(use(steps.length > 0 ? "resource" : "principal", [literal(type.name)]))}`;
  const isShort = steps.length <= 1 && head.length < WIDTH / 2;
  const body = steps.map((step) => (isShort ? render(step, "", head.length + 1) : `\n  ${render(step, "  ", 3)}`));
  return `${docComment(type.comment)}${head}${body.join("")};`;
}
