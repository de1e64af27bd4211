import { type Catalog, relationKey } from "../../model/catalog.js";
import { reach } from "../../model/graph.js";
import { definitionOf, type Link } from "../../model/model.js";
import { gatherLeaves } from "../../model/terms.js";

/** A link, and which of the types that it may lead to. */
export interface Step {
  readonly link: string;
  readonly type: string;
}

/** A path of links from a resource, and for each column, the relations that it asks for where the path ends. */
export interface Route {
  readonly via: readonly Step[];
  readonly type: string;
  readonly asked: readonly (readonly string[])[];
}

export class Routes {
  readonly #exits = new Map<string, { link: string; name: string }[]>();

  constructor(private readonly catalog: Catalog) {}

  /** One step further, over each link that something asked for leads through. */
  onward({ via, type, asked }: Route): Route[] {
    const exits = asked.map((names) => names.flatMap((name) => this.#exitsOf(type, name)));
    const links = this.catalog.relations(type).filter((relation): relation is Link => relation.kind === "link");
    return links.flatMap(({ name: link, holders }) =>
      [...new Set(holders.map((holder) => holder.type))].flatMap((target) => {
        const next = exits.map((found) => {
          const names = found.filter((exit) => exit.link === link && this.catalog.relation(target, exit.name));
          return [...new Set(names.map(({ name }) => name))].sort();
        });
        return next.some(({ length }) => length > 0)
          ? { via: [...via, { link, type: target }], type: target, asked: next }
          : [];
      }),
    );
  }

  /** All that a relation asks through links, itself or by way of others on the same resource. */
  #exitsOf(type: string, root: string): { link: string; name: string }[] {
    const key = relationKey(type, root);
    if (!this.#exits.has(key)) {
      const exits: { link: string; name: string }[] = [];
      reach([root], (name) =>
        gatherLeaves(definitionOf(this.catalog.relation(type, name)!), {
          relation: (term) => [term.name],
          assigned: (term) => this.catalog.includers(type, term.name).map((role) => role.name),
          through: (term) => (exits.push(term), []),
          condition: () => [],
        }),
      );
      this.#exits.set(key, exits);
    }
    return this.#exits.get(key)!;
  }
}
