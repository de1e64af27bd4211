import { type Catalog, relationKey } from "../../model/catalog.js";
import { reach } from "../../model/graph.js";
import { definitionOf, type Link, leavesOf } from "../../model/model.js";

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
        leavesOf(definitionOf(this.catalog.relation(type, name)!)).flatMap(({ leaf }) => {
          if (leaf.kind === "through") exits.push(leaf);
          if (leaf.kind === "assigned") return this.catalog.includers(type, leaf.name).map((role) => role.name);
          return leaf.kind === "relation" ? leaf.name : [];
        }),
      );
      this.#exits.set(key, exits);
    }
    return this.#exits.get(key)!;
  }
}
