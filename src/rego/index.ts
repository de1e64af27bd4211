import { Catalog } from "../model/catalog.js";
import { WASM_INDEX_KEY } from "../model/layout.js";
import { type Model, packageName } from "../model/model.js";
import { celModule } from "./cel.js";
import { Guards } from "./code/guards.js";
import { Logic } from "./code/index.js";
import { conditionsModule } from "./conditions.js";
import { directModule, mainModule } from "./entries.js";
import { factsModule } from "./library/facts.js";
import { helpersModule } from "./library/helpers.js";
import { listsModule } from "./library/lists.js";
import { requestModule } from "./library/request.js";
import { searchModule } from "./library/search.js";
import { printModules } from "./print.js";
import { RelationLowering } from "./relations/index.js";
import { movesModule } from "./relations/moves.js";
import { planGoals } from "./relations/plan.js";
import { ruleEndpoints } from "./rules.js";
import { schemaModule } from "./schema.js";
import { statementsModule } from "./statements.js";
import { straysModule } from "./strays.js";
import { constant, literal, type Module, name } from "./tree.js";

export interface RegoOutput {
  /** The policy, by file name. */
  readonly files: ReadonlyMap<string, string>;
  /** The same for WASM, which keeps its facts at another path and has entry points of its own. */
  readonly wasmFiles: ReadonlyMap<string, string>;
  /** The WASM module's entry points. The first is its default. */
  readonly entrypoints: readonly string[];
}

/** A server's bundle of the policy alone has a module of this name too. */
const IN_PROCESS: Module = {
  name: "delivery",
  comment: "The facts live and die with the policy, so none can be lost.",
  members: [constant("in_process", literal(true))],
};

/** Lowers a valid Model to Rego. */
export function generateRego(model: Model): RegoOutput {
  const { rules = [], conditions = [], statements } = model;
  const root = packageName(model.name);
  const catalog = new Catalog(model);
  const goals = [...planGoals(catalog).values()];
  const relations = new RelationLowering(goals);
  const functionOf = relations.functionOf.bind(relations);
  const logic = new Logic(model);
  const guards = new Guards(model.schemas);

  const main = mainModule(model, goals, functionOf, ruleEndpoints(model, logic, guards));
  const direct = directModule(
    goals,
    functionOf,
    rules.map((rule, position) => constant(`rule_${position}`, logic.answer(rule, name("input")))),
    rules,
  );
  const available = [
    relations.module(),
    movesModule(goals),
    schemaModule(catalog),
    conditionsModule(conditions, logic, guards),
    ...(statements ? [statementsModule(statements, guards)] : []),
    celModule(model, guards),
    logic.module,
    guards.module(),
    factsModule(model),
    requestModule,
    searchModule,
    straysModule(catalog, goals),
    listsModule,
    logic.js,
    helpersModule,
  ];
  return {
    files: printModules(root, `rolesmith.${root}`, [main], available),
    wasmFiles: printModules(root, WASM_INDEX_KEY, [main, direct.module], [...available, IN_PROCESS]),
    entrypoints: [
      "check",
      "list_resources",
      "list_subjects",
      "list_permissions",
      "evidence",
      ...rules.map((rule) => `rules/${rule.name}`),
      ...direct.entrypoints,
    ].map((path) => `${root}/${path}`),
  };
}
