import { Catalog } from "../../model/catalog.js";
import { type CustomRole, documentOf } from "../../model/custom-roles.js";
import { keysUnderExcept } from "../../model/dependencies.js";
import { type Fact, spellFact } from "../../model/facts.js";
import { CUSTOM_ROLES, FORWARD_TABLES, relationOfLabel } from "../../model/layout.js";
import { customRoleWith, type Model, packageName } from "../../model/model.js";
import type { Problem } from "../../model/problem.js";
import { refuse } from "../errors.js";
import { factsIn, grantsIn, insertAll, isStray, labelOf } from "../fact-index.js";
import { validContents } from "../input.js";
import type { LoadOptions } from "../types.js";
import { Directory } from "./directory.js";
import { Engine } from "./engine.js";

// Addresses must stay positive as 32-bit integers.
const MOST_MEMORY = 2 ** 31 - 65_536;

/** One build with its facts. An authorizer changes from one to the next in a single step, so no answer mixes two. */
export class State {
  readonly catalog: Catalog;
  readonly engine: Engine;
  readonly directory: Directory;
  /** For a module from before strays were counted: the names that can take access away. */
  readonly #uncounted: ReadonlySet<string> | undefined;

  constructor(
    model: Model,
    readonly module: WebAssembly.Module,
    facts: unknown,
    options: Omit<LoadOptions, "facts">,
  ) {
    this.catalog = new Catalog(model);
    this.engine = new Engine(
      module,
      packageName(model.name),
      Math.min(options.maxMemoryBytes ?? MOST_MEMORY, MOST_MEMORY),
    );
    this.directory = new Directory(this.catalog, this.engine);
    if (!this.engine.hasTables)
      this.#uncounted = new Set([...keysUnderExcept(this.catalog)].map((key) => key.split("#")[1]!));
    if (Array.isArray(facts)) this.engine.expect(facts.length);
    insertAll(this.engine.store, this.catalog, validContents(this.catalog, facts, options));
  }

  /** Whether a stray may be a ban that this module cannot see. */
  get isBlind(): boolean {
    const names = this.#uncounted;
    if (names === undefined || this.engine.store.odd.size === 0) return false;
    const hasCustom = [...names].some((name) => name.startsWith(customRoleWith("")));
    return (
      hasCustom ||
      [...this.engine.store.odd]
        .flatMap(grantsIn)
        .some((grant) => isStray(grant) && names.has(relationOfLabel(labelOf(grant))))
    );
  }

  roles(): [name: string, role: CustomRole][] {
    const { table, prefix } = CUSTOM_ROLES;
    return [...this.engine.store.cells(table)].map(([[, row], role]) => [row.slice(prefix.length), role as CustomRole]);
  }

  /** The same contents under another build. Without `onRejected`, only what becomes a stray now is refused. */
  under(model: Model, module: WebAssembly.Module, options: Omit<LoadOptions, "facts">): State {
    const facts: Fact[] = [];
    const known = new Set<unknown>();
    for (const table of FORWARD_TABLES) {
      for (const [cell, entry] of this.engine.store.cells(table)) {
        for (const fact of factsIn(cell, entry)) {
          if (fact.stray) known.add(facts.length);
          facts.push(spellFact(fact));
        }
      }
    }
    const roles = this.roles().map(([name, role]) => {
      if (role.stray !== undefined) known.add(name);
      return [name, documentOf(role)];
    });
    const problems: Problem[] = [];
    const { onRejected = (problem: Problem) => known.has(problem.path[1]) || problems.push(problem) } = options;
    const next = new State(model, module, facts, { ...options, onRejected, roles: Object.fromEntries(roles) });
    refuse(problems);
    return next;
  }
}
