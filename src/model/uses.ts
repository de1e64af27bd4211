import { append, type Catalog } from "./catalog.js";
import { definitionOf } from "./model.js";
import { foldTerm } from "./terms.js";

/** A relation that has some term in its definition. */
export interface Use {
  readonly by: string;
  /** The term alone gives it: only unions lie in between. */
  readonly isEnough: boolean;
  /** The term stands on the removed side of an `except`. */
  readonly isRemoved: boolean;
  /** The definition names it. Otherwise it is a role that includes one which is named. */
  readonly isNamed: boolean;
}

type Found = Omit<Use, "by"> & { readonly index: Map<string, Use[]>; readonly key: string };

/** One type's definitions read backwards, so that what follows from a role is found without asking about all else. */
export class Uses {
  readonly #relations = new Map<string, Use[]>();
  readonly #assigned = new Map<string, Use[]>();
  readonly #through = new Map<string, Use[]>();
  readonly #factless = new Map<string, Use[]>();

  constructor(catalog: Catalog, type: string) {
    const use = (index: Found["index"], key: string, isNamed = true): Found => ({
      index,
      key,
      isNamed,
      isEnough: true,
      isRemoved: false,
    });
    const partly = (found: Found): Found => ({ ...found, isEnough: false });
    for (const relation of catalog.relations(type)) {
      const all = foldTerm<Found[]>(definitionOf(relation), {
        relation: ({ name }) => [use(this.#relations, name)],
        assigned: ({ name }) => [
          use(this.#assigned, name),
          ...catalog.includers(type, name).map((role) => use(this.#relations, role.name, false)),
        ],
        through: ({ link, name }) => [use(this.#through, `${link}#${name}`)],
        condition: () => [partly(use(this.#factless, ""))],
        anyOf: (terms) => terms.flat(),
        allOf: (terms) => terms.flat().map(partly),
        except: (kept, removed) => [...kept, ...removed.map((one) => ({ ...one, isRemoved: true }))].map(partly),
      });
      for (const { index, key, isEnough, isRemoved, isNamed } of all)
        append(index, key, { by: relation.name, isEnough, isRemoved, isNamed });
    }
  }

  /** Of holding a relation on the same resource. */
  ofRelation(name: string): readonly Use[] {
    return this.#relations.get(name) ?? [];
  }

  /** Of a fact that gives the role. */
  ofAssigned(name: string): readonly Use[] {
    return this.#assigned.get(name) ?? [];
  }

  ofThrough(link: string, name: string): readonly Use[] {
    return this.#through.get(`${link}#${name}`) ?? [];
  }

  /** Of terms that may hold with no fact at all. */
  ofFactless(): readonly Use[] {
    return this.#factless.get("") ?? [];
  }
}
