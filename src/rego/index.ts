import { Catalog } from "../model/catalog.js";
import { WASM_INDEX_KEY } from "../model/layout.js";
import { type Model, packageName } from "../model/model.js";
import { celModule } from "./cel.js";
import { Guards } from "./code/guards.js";
import { Logic } from "./code/index.js";
import { conditionsModules } from "./conditions.js";
import { directModule } from "./entries.js";
import { featuresOf } from "./features.js";
import { ABOUT_THINGS, ENDPOINTS, endpointsModule } from "./library/endpoints.js";
import { factsModule } from "./library/facts.js";
import { helpersModule } from "./library/helpers.js";
import { listsModule } from "./library/lists.js";
import { relationsModule } from "./library/relations.js";
import { requestModule } from "./library/request.js";
import { schemaModule, wasmSchemaModule } from "./library/schema.js";
import { searchModule } from "./library/search.js";
import { strataModule } from "./library/strata.js";
import { straysModule } from "./library/strays.js";
import { link, MAIN } from "./link.js";
import { Goals } from "./relations/goals.js";
import { printTables } from "./relations/print.js";
import { tablesOf } from "./relations/tables.js";
import { outcomeEndpoint, ruleEndpoints } from "./rules.js";
import { statementsModules } from "./statements.js";
import { libraryModule, type Module } from "./tree.js";

export interface RegoOutput {
  /** The policy, by file name. */
  readonly files: ReadonlyMap<string, string>;
  /** The JSON that belongs at `data`, when the tables are too large for Rego. */
  readonly data?: string;
  /** The same for WASM, which has the tables as text, its facts at another path, and entry points of its own. */
  readonly wasmFiles: ReadonlyMap<string, string>;
  /** The WASM module's entry points. The first is its default. */
  readonly entrypoints: readonly string[];
}

/** A server's bundle of the policy alone has a module of this name too. */
const IN_PROCESS = libraryModule(
  "delivery",
  "The facts live and die with the policy, so none can be lost.",
  "in_process := true",
);

const LEGEND = [
  "",
  'Each row says what it takes to hold a role or a permission. "[admin]" is a fact that gives admin.',
  '"holders" and "points_to" say which facts are permitted. The rules in lib/ read these tables.',
];

/** Lowers a valid Model to Rego. */
export function generateRego(model: Model): RegoOutput {
  const { rules = [], conditions = [], statements } = model;
  const root = packageName(model.name);
  const catalog = new Catalog(model);
  const goals = new Goals(catalog);
  const tables = tablesOf(catalog, goals);
  const printed = printTables(tables);
  const features = featuresOf(model, goals, tables);
  const logic = new Logic(model);
  const [shapes, forms] = [new Guards("shapes", model.schemas), new Guards("forms")];

  const ownRules = ruleEndpoints(model, logic, shapes);
  const comment = [
    model.description ?? `The ${model.name} policy.`,
    ...(printed.rules ? [] : ["", "Its tables are large, so they are in data.json."]),
    ...(features.resources ? LEGEND : []),
  ];
  const main = (members: Module["members"] = []): Module => ({
    name: MAIN,
    comment,
    members: [...members, ...ownRules],
  });
  const direct = directModule(model, logic);
  const shared = [
    ...conditionsModules(conditions, logic, shapes),
    ...(statements ? statementsModules(statements, forms) : []),
    celModule(model, forms),
    logic.module,
    logic.dates.module(),
    shapes.module(),
    forms.module(),
    endpointsModule(...outcomeEndpoint(model)),
    requestModule,
    factsModule,
    relationsModule(goals.depth, features),
    strataModule(goals.exceptDepth),
    searchModule,
    straysModule,
    listsModule,
    logic.js,
    helpersModule,
  ];
  const asked = ["check", ...(model.types.length > 0 ? ABOUT_THINGS : [])];
  return {
    files: link([main(printed.rules), schemaModule(model, printed.rules !== undefined), ...shared], {
      root,
      storedPath: `rolesmith.${root}`,
      features: { ...features, wasm: false },
      wanted: [...[...ENDPOINTS, ...asked].map((rule) => `${MAIN}.${rule}`), "request.rejected"],
    }),
    data: printed.rules
      ? undefined
      : `{${JSON.stringify(root)}:{\n"types":${printed.texts.types},\n"catalogues":${printed.texts.catalogues}}}\n`,
    wasmFiles: link([main(), wasmSchemaModule(model, printed.texts), direct.module, IN_PROCESS, ...shared], {
      root,
      storedPath: WASM_INDEX_KEY,
      features: { ...features, wasm: true },
      wanted: [...asked.map((rule) => `${MAIN}.${rule}`), ...direct.entries.map((rule) => `direct.${rule}`)],
    }),
    entrypoints: [
      ...asked,
      ...rules.map((rule) => `rules/${rule.name}`),
      ...direct.entries.map((rule) => `direct/${rule}`),
    ].map((path) => `${root}/${path}`),
  };
}
