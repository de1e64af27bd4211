import type { Catalog } from "../../model/catalog.js";
import { type CustomRole, readCustomRoles } from "../../model/custom-roles.js";
import { impliedTrace } from "../../model/deletions.js";
import { forbiddenBy, type ParsedFact, spellFact, type Subject } from "../../model/facts.js";
import { FORWARD_TABLES } from "../../model/layout.js";
import type { Model } from "../../model/model.js";
import { typeOf } from "../../model/names.js";
import { storedFact } from "../../model/strays.js";
import {
  type Cell,
  type CellChange,
  cellOf,
  type Entry,
  factsIn,
  insertAll,
  planChanges,
  roleCell,
} from "../../runtime/fact-index.js";
import { sharedId } from "../../runtime/following/page.js";
import type { Authorizer } from "../../runtime/types.js";
import { WasmAuthorizer } from "../../runtime/wasm/authorizer.js";
import { State as Loaded } from "../../runtime/wasm/state.js";
import type { WasmStore } from "../../runtime/wasm/store.js";
import { SharedConditions } from "./conditions.js";
import { type Delta, factKey } from "./delta.js";
import { Records } from "./records.js";

/** A cell that has been written, and what it was before. */
export interface Touched {
  readonly cell: Cell;
  readonly before: Entry | undefined;
}

export interface Applied {
  /** Without the tables by holder, which follow from the rest. */
  readonly touched: readonly Touched[];
  /** The shared conditions that went out of use. */
  readonly released: readonly string[];
  /** The added facts that the Model does not permit. */
  readonly strays: readonly ParsedFact[];
}

export function nameOf({ type, id }: Subject): string | undefined {
  return id === undefined ? undefined : `${type}:${id}`;
}

function ignore(): void {}

/** All that the store holds, strays too. The authorizer's WASM memory is the only copy of the facts and roles. */
export class State {
  readonly catalog: Catalog;
  readonly authorizer: Authorizer;
  readonly index: WasmStore;
  readonly resources = new Records();
  readonly conditions = new SharedConditions();
  /** Of the facts in force. */
  factCount = 0;
  readonly #loaded: Loaded;
  /** All that any fact has had, since a stray's are not in the Model. They give the rows of the tables by holder. */
  readonly #resourceTypes = new Set<string>();
  readonly #usersetRelations = new Set<string>();

  constructor(model: Model, module: WebAssembly.Module, maxMemoryBytes: number | undefined) {
    this.#loaded = new Loaded(model, module, [], { maxMemoryBytes });
    this.catalog = this.#loaded.catalog;
    this.index = this.#loaded.engine.store;
    this.authorizer = new WasmAuthorizer(this.#loaded, {}) as unknown as Authorizer;
  }

  *all(): Generator<ParsedFact> {
    for (const table of FORWARD_TABLES)
      for (const [cell, entry] of this.index.cells(table)) yield* factsIn(cell, entry);
  }

  on(resource: string): ParsedFact[] {
    return FORWARD_TABLES.flatMap((table) =>
      [...this.index.row(table, resource)].flatMap(([holder, entry]) => factsIn([table, resource, holder], entry)),
    );
  }

  /** The facts held by a thing, or by one of its usersets. */
  naming(name: string): ParsedFact[] {
    const usersets = [...this.#usersetRelations].map((relation) => ["usersets", `${name}#${relation}`] as const);
    const cells = [["roles", name] as const, ["links", name] as const, ...usersets].flatMap(([table, holder]) =>
      [...this.#resourceTypes].flatMap((type) =>
        [...this.index.row(`${table}_by_holder`, `${type} ${holder}`)].map(([row]): Cell => [table, row, holder]),
      ),
    );
    return cells.flatMap((cell) => factsIn(cell, this.index.read(cell)));
  }

  /** The facts with the same holder, relation and resource, whatever their conditions. */
  like(fact: ParsedFact): ParsedFact[] {
    const cell = cellOf(this.catalog, fact);
    return factsIn(cell, this.index.read(cell)).filter(({ relation }) => relation === fact.relation);
  }

  find(fact: ParsedFact): ParsedFact | undefined {
    return this.like(fact).find((other) => factKey(other) === factKey(fact));
  }

  role(name: string): CustomRole | undefined {
    return this.index.read(roleCell(name)) as CustomRole | undefined;
  }

  roles(): [name: string, role: CustomRole][] {
    return this.#loaded.roles();
  }

  /** What a delta whose conditions are in full would do to the index. */
  cellsFor(delta: Delta): CellChange[] {
    const [add, remove] = [this.#withTraces(delta.add), this.#withTraces(delta.remove)];
    const gone = new Set(remove.map(factKey));
    // The index drops a plain grant's conditional forms with it, so those that stay are given again.
    const kept = remove
      .flatMap((fact) => (fact.condition ? [] : this.like(fact)))
      .filter((fact) => !gone.has(factKey(fact)));
    return planChanges(this.catalog, this.index.read, {
      add: [...kept, ...add],
      remove,
      roles: this.#judgeRoles(delta.roles),
    });
  }

  /** Takes a delta as the log holds it. When memory runs out, the facts stay as they were. */
  apply(stored: Delta): Applied {
    const resolve = this.conditions.resolver(stored);
    const add = this.#judge(stored.add.map(resolve));
    const remove = this.#judge(stored.remove.map(resolve)).flatMap((fact) => this.find(fact) ?? []);
    const cells = this.cellsFor({ ...stored, add, remove });
    const touched = cells.flatMap(({ cell }) => (isMirror(cell[0]) ? [] : { cell, before: this.index.read(cell) }));
    this.index.apply(cells);
    return { touched, ...this.#account(stored, add, remove) };
  }

  /**
   * Takes some of a store's rows, and gives back the facts that must wait for their shared condition. With `isLast`
   * none waits: one whose condition never came is a stray.
   */
  load(rows: Delta, isLast: boolean): { waiting: ParsedFact[]; strays: Applied["strays"] } {
    const resolved = rows.add.map(this.conditions.resolver(rows));
    const isWaiting = (fact: ParsedFact): boolean => !isLast && sharedId(fact.condition) !== undefined;
    const facts = this.#judge(resolved.filter((fact) => !isWaiting(fact)));
    insertAll(this.index, this.catalog, { facts: this.#withTraces(facts), roles: this.#judgeRoles(rows.roles) });
    return { waiting: resolved.filter(isWaiting), strays: this.#account(rows, facts, []).strays };
  }

  #withTraces(facts: readonly ParsedFact[]): ParsedFact[] {
    return [...facts, ...facts.flatMap((fact) => impliedTrace(this.catalog, fact) ?? [])];
  }

  #account(delta: Delta, add: readonly ParsedFact[], remove: readonly ParsedFact[]): Omit<Applied, "touched"> {
    const strays = add.filter(({ stray }) => stray);
    for (const { resource, subject } of add) {
      this.#resourceTypes.add(typeOf(resource));
      if (subject.relation !== undefined) this.#usersetRelations.add(subject.relation);
    }
    this.factCount += add.length - strays.length - remove.filter(({ stray }) => !stray).length;
    this.resources.apply(delta.deleted, delta.resources);
    return { strays, released: this.conditions.count(add, remove) };
  }

  /** A stored fact was read when it was written, so only a condition or a stray needs reading again. */
  #judge(facts: readonly ParsedFact[]): ParsedFact[] {
    const { catalog } = this;
    return facts.flatMap((fact) =>
      fact.condition || forbiddenBy(catalog, fact) ? (storedFact(catalog, spellFact(fact), ignore) ?? []) : fact,
    );
  }

  #judgeRoles(roles: Delta["roles"]): Map<string, CustomRole | null> {
    return readCustomRoles(this.catalog.model, Object.fromEntries(roles)).roles;
  }
}

export function isMirror(table: string): boolean {
  return table.endsWith("_by_holder");
}
