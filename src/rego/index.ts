import { Catalog } from "../model/catalog.js";
import { type Model, packageName } from "../model/model.js";
import { directModule, mainModule } from "./entries.js";
import { factsModule } from "./library/facts.js";
import { requestModule } from "./library/request.js";
import { searchModule } from "./library/search.js";
import { printModule } from "./print.js";
import { RelationLowering } from "./relations/index.js";
import { movesModule } from "./relations/moves.js";
import { planGoals } from "./relations/plan.js";
import { schemaModule } from "./schema.js";
import type { Module } from "./tree.js";

export interface RegoOutput {
  /** The policy, by file name. */
  readonly files: ReadonlyMap<string, string>;
  /** What only the WASM module needs. */
  readonly wasmFiles: ReadonlyMap<string, string>;
  /** The WASM module's entry points. The first is its default. */
  readonly entrypoints: readonly string[];
}

/** Lowers a valid Model to Rego. */
export function generateRego(model: Model): RegoOutput {
  const root = packageName(model.name);
  const goals = [...planGoals(new Catalog(model)).values()];
  const relations = new RelationLowering(goals);
  const functionOf = relations.functionOf.bind(relations);
  const direct = directModule(goals, functionOf);
  const print = (modules: readonly Module[]): Map<string, string> =>
    new Map(modules.map((module) => [`${module.name}.rego`, printModule(root, module)]));
  return {
    files: print([
      mainModule(model, goals, functionOf),
      relations.module(),
      movesModule(goals),
      schemaModule(model),
      factsModule,
      requestModule,
      searchModule,
    ]),
    wasmFiles: print([direct.module]),
    entrypoints: ["check", ...direct.entrypoints].map((path) => `${root}/${path}`),
  };
}
