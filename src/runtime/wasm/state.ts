import { Catalog } from "../../model/catalog.js";
import type { CustomRoles } from "../../model/custom-roles.js";
import { type Fact, spellFact } from "../../model/facts.js";
import { CUSTOM_ROLES, FORWARD_TABLES } from "../../model/layout.js";
import { type Model, packageName } from "../../model/model.js";
import { factOf, grantsIn, insertAll } from "../fact-index.js";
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
    if (Array.isArray(facts)) this.engine.expect(facts.length);
    insertAll(this.engine.store, this.catalog, validContents(this.catalog, facts, options));
  }

  facts(): Fact[] {
    const facts: Fact[] = [];
    for (const table of FORWARD_TABLES) {
      for (const [cell, entry] of this.engine.store.cells(table)) {
        for (const grant of grantsIn(entry)) facts.push(spellFact(factOf(cell, grant)));
      }
    }
    return facts;
  }

  roles(): CustomRoles {
    const cells = [...this.engine.store.cells(CUSTOM_ROLES.table)];
    return Object.fromEntries(
      cells.map(([[, row], role]) => [row.slice(CUSTOM_ROLES.prefix.length), role]),
    ) as CustomRoles;
  }
}
