import { Catalog } from "../../model/catalog.js";
import { type Dependency, dependencyGraph } from "../../model/dependencies.js";
import { reach } from "../../model/graph.js";
import { canonicalJson } from "../../model/json.js";
import { definitionOf, holderText, type Link, type Model, type Role } from "../../model/model.js";
import { foldTerm } from "../../model/terms.js";
import { fingerprint } from "./fingerprints.js";

/** Equal texts are equal definitions. */
export interface Shape {
  readonly kind: "leaf" | "anyOf" | "allOf" | "except";
  readonly terms: readonly Shape[];
  readonly text: string;
}

/** One Model, with what reasoning about it needs at hand. */
export class Version {
  readonly catalog: Catalog;
  /** The fingerprint of each condition. */
  readonly conditions: ReadonlyMap<string, string>;
  #graph?: ReadonlyMap<string, readonly Dependency[]>;

  constructor(
    readonly model: Model,
    readonly label: string,
  ) {
    this.catalog = new Catalog(model);
    this.conditions = new Map(
      model.conditions?.map((condition) => [
        condition.name,
        fingerprint(model, condition) + canonicalJson(condition.values),
      ]),
    );
  }

  get graph(): ReadonlyMap<string, readonly Dependency[]> {
    return (this.#graph ??= dependencyGraph(this.catalog));
  }

  dependsOn(key: string, other: string): boolean {
    return reach([key], (next) => this.graph.get(next)!.map(({ on }) => on)).has(other);
  }

  /** A relation's own definition, in a form that ignores order and its own name. */
  shapeOf(type: string, own: string): Shape | undefined {
    const relation = this.catalog.relation(type, own);
    if (!relation) return undefined;
    const leaf = (...parts: unknown[]): Shape => ({ kind: "leaf", terms: [], text: JSON.stringify(parts) });
    const spelt = (name: string): string | null => (name === own ? null : name);
    const held = ({ name }: { name: string }): Shape => leaf("held", spelt(name));
    const holders = (owner: string): [type: string, text: string][] =>
      (this.catalog.relation(type, owner) as Role | Link).holders.map((holder) => [
        holder.type,
        holderText(holder) + (this.conditions.get(holder.condition ?? "") ?? ""),
      ]);
    return foldTerm<Shape>(definitionOf(relation), {
      relation: held,
      condition: ({ name }) => leaf("condition", this.conditions.get(name)),
      through: ({ link, name }) =>
        listed(
          "anyOf",
          holders(link).map(([to, text]) => leaf(link, spelt(name), text, Boolean(this.catalog.relation(to, name)))),
        ),
      assigned: ({ name }) =>
        listed("anyOf", [
          ...holders(name).map(([, text]) => leaf(null, spelt(name), text)),
          ...this.catalog.includers(type, name).map(held),
        ]),
      anyOf: (terms) => listed("anyOf", terms),
      allOf: (terms) => listed("allOf", terms),
      except: (kept, removed) => ({ kind: "except", terms: [kept, removed], text: `(${kept.text}-${removed.text})` }),
    });
  }
}

function listed(kind: "anyOf" | "allOf", given: readonly Shape[]): Shape {
  const terms = given.flatMap((term) => (term.kind === kind ? term.terms : term));
  const texts = terms.map(({ text }) => text);
  return { kind, terms, text: `${kind}(${texts.sort().join()})` };
}
