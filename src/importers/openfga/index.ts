import { Catalog, relationKey } from "../../model/catalog.js";
import { type Diagnostic, DiagnosticError } from "../../model/diagnostic.js";
import type { Model } from "../../model/model.js";
import { typeOf } from "../../model/names.js";
import { checkFolder, type ImportOptions, policyName, proveSources, writeFolder } from "../folder.js";
import { type DataFiles, dataFiles } from "./data-files.js";
import type { FgaModel } from "./model.js";
import { policySource } from "./policy-source.js";
import { readStore } from "./store.js";

export interface OpenFgaImport extends Omit<DataFiles, "files"> {
  readonly model: Model;
  /** The names of the files written, and of an earlier import's case files that were removed. */
  readonly files: readonly string[];
  readonly removed: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

/** Turns an OpenFGA model or store file into a policy folder. On a `DiagnosticError`, nothing has been written. */
export function importOpenFga(path: string, options: ImportOptions): OpenFgaImport {
  const name = policyName(options);
  checkFolder(options);
  const warnings: Diagnostic[] = [];
  const store = readStore(path, warnings);
  const asked = store.tests
    .flatMap(({ assertions }) => assertions)
    .map((one) => relationKey("object" in one ? typeOf(one.object) : one.type, one.relation));
  const source = policySource(store.model, { name, description: store.name, asked }, warnings);
  const model = prove(source, store.model, path);
  const data = dataFiles(store, { fga: store.model, catalog: new Catalog(model) });
  const files = new Map([["policy.ts", source], ...data.files]);
  const removed = writeFolder(options.out, files);
  return { ...data, model, files: [...files.keys()], removed, warnings };
}

/** The policy's errors are placed in the OpenFGA model, since the policy is never written. */
function prove(source: string, { types }: FgaModel, path: string): Model {
  try {
    return proveSources(new Map([["policy.ts", source]]));
  } catch (failure) {
    if (!(failure instanceof DiagnosticError)) throw failure;
    const relations = types.flatMap((type) =>
      type.relations.map(({ name, at }) => ({ key: relationKey(type.name, name), at })),
    );
    throw new DiagnosticError(
      failure.diagnostics.map((found): Diagnostic => {
        const at = relations.find(({ key }) => found.message.startsWith(`${key} `))?.at;
        if (found.code === "own-absence") return { ...found, at };
        const line = found.at && source.split("\n")[found.at.line - 1]?.trim();
        const message = `${path} cannot be imported. ${found.message}`;
        return { ...found, at, message, hint: line ? `Its translation reads: ${line}` : found.hint };
      }),
    );
  }
}
