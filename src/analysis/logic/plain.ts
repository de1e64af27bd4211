import { type Catalog, relationKey } from "../../model/catalog.js";
import { definitionOf, type Expr, type Link, type Role } from "../../model/model.js";
import { foldTerm } from "../../model/terms.js";

/** A kind of fact that is enough by itself. */
interface Source {
  readonly key: string;
  /** It can name the subject, so it rests on nothing else. */
  readonly isDirect: boolean;
}

/**
 * Knows, with no solver, a union whose terms each rest on facts of their own. None of its terms can be spared. The keys
 * of a catalogue are such unions, of up to thousands of roles.
 */
export class PlainUnions {
  readonly #known = new Map<string, Source[] | undefined>();

  constructor(private readonly catalog: Catalog) {}

  /** Undefined for any other relation. */
  sourcesOf(type: string, name: string): Source[] | undefined {
    const key = relationKey(type, name);
    // Set beforehand, so that a cycle is not plain.
    if (!this.#known.has(key))
      this.#known.set(key, undefined).set(key, this.#of(type, definitionOf(this.catalog.relation(type, name)!)));
    return this.#known.get(key);
  }

  #of(type: string, expr: Expr): Source[] | undefined {
    const { catalog } = this;
    const other = (): undefined => undefined;
    return foldTerm<Source[] | undefined>(expr, {
      relation: ({ name }) => this.sourcesOf(type, name),
      assigned: ({ name }) => {
        const { holders } = catalog.relation(type, name) as Role | Link;
        if (holders.length === 0 || catalog.includers(type, name).length > 0) return undefined;
        return [{ key: name, isDirect: holders.some(({ relation }) => relation === undefined) }];
      },
      through: ({ link, name }) =>
        catalog.linkTargets(type, link, name).length > 0 ? [{ key: `${link}#${name}`, isDirect: false }] : undefined,
      anyOf: (terms) => {
        if (terms.length === 0 || terms.includes(undefined)) return undefined;
        const all = (terms as Source[][]).flat();
        return new Set(all.map(({ key }) => key)).size === all.length ? all : undefined;
      },
      condition: other,
      allOf: other,
      except: other,
    });
  }
}
