import { type Catalog, relationKey } from "../../model/catalog.js";
import type { Fact } from "../../model/facts.js";
import { definitionOf, type Expr, type Link, type Role } from "../../model/model.js";
import { typeOf } from "../../model/names.js";
import { foldTerm } from "../../model/terms.js";

/** Makes up a name of the type that no other fact uses. */
export type NewName = (type: string) => string;

export interface Grant {
  readonly subject: string;
  readonly facts: readonly Fact[];
}

/** A new subject, and facts that assign it this role and nothing else on the resource. None if nobody can be given it. */
export function grantRole(catalog: Catalog, role: Role | Link, resource: string, newName: NewName): Grant | undefined {
  const plainHolders = role.holders.filter(({ relation }) => relation === undefined).map(({ type }) => type);
  for (const type of [...plainHolders.sort(), ...[...catalog.types.keys()].sort()]) {
    const subject = newName(type);
    const facts = new Search(catalog, subject, newName).assign(role, resource, new Set());
    if (facts) return { subject, facts };
  }
  return undefined;
}

/** The relations that are being tried or have failed. Skipping them ends the search in a recursive Model. */
type Tried = Set<string>;

/** A role that only usersets may hold takes a chain of facts: the subject must first be made part of the userset. */
class Search {
  constructor(
    private readonly catalog: Catalog,
    private readonly subject: string,
    private readonly newName: NewName,
  ) {}

  assign({ name: relation, holders }: Role | Link, resource: string, tried: Tried): Fact[] | undefined {
    const plain = holders.find((holder) => holder.relation === undefined && holder.type === typeOf(this.subject));
    if (plain) return [{ subject: plain.everyone ? `${plain.type}:*` : this.subject, relation, resource }];
    return firstFound(holders, (holder) => {
      if (holder.relation === undefined) return undefined;
      const owner = this.newName(holder.type);
      const joining = this.hold(holder.relation, owner, tried);
      return joining && [...joining, { subject: `${owner}#${holder.relation}`, relation, resource }];
    });
  }

  private hold(name: string, resource: string, tried: Tried): Fact[] | undefined {
    const key = relationKey(typeOf(resource), name);
    if (tried.has(key)) return undefined;
    tried.add(key);
    return this.satisfy(definitionOf(this.catalog.relation(typeOf(resource), name)!), resource, tried);
  }

  private satisfy(expr: Expr, resource: string, tried: Tried): Fact[] | undefined {
    const type = typeOf(resource);
    return foldTerm<(tried: Tried) => Fact[] | undefined>(expr, {
      relation: (term) => (tried) => this.hold(term.name, resource, tried),
      // The table is asked with no context.
      condition: () => () => undefined,
      assigned: (term) => (tried) =>
        this.assign(this.catalog.relation(type, term.name) as Role | Link, resource, tried) ??
        firstFound(this.catalog.includers(type, term.name), ({ name }) => this.hold(name, resource, tried)),
      through: (term) => (tried) =>
        firstFound(this.catalog.linkTargets(type, term.link, term.name), (targetType) => {
          const target = this.newName(targetType);
          const holding = this.hold(term.name, target, tried);
          return holding && [...holding, { subject: target, relation: term.link, resource }];
        }),
      anyOf: (terms) => (tried) => firstFound(terms, (term) => term(tried)),
      allOf: (terms) => (tried) => {
        // Two terms may both need the same relation.
        const parts = terms.map((term) => term(new Set(tried)));
        return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
      },
      except: (kept) => kept,
    })(tried);
  }
}

function firstFound<Item>(items: readonly Item[], find: (item: Item) => Fact[] | undefined): Fact[] | undefined {
  for (const item of items) {
    const facts = find(item);
    if (facts) return facts;
  }
  return undefined;
}
