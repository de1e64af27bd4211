import type { Command } from "commander";
import type { ImportOptions } from "../../importers/folder.js";
import { warning } from "../../model/diagnostic.js";
import { counted, pathLabel } from "../print/terminal.js";
import type { Report } from "../report.js";

const OPENFGA_EXAMPLES = `
Examples:
  rolesmith import openfga store.fga.yaml --out policies/drive   the model, its tuples and its tests
  rolesmith import openfga fga.mod --out policies/drive --force  a modular model, over an earlier import`;

export function addImportCommand(program: Command, report: Report): void {
  program
    .command("import")
    .description("turn another system's policy into a policy folder")
    .command("openfga")
    .description("import an OpenFGA model, with its tuples and tests")
    .argument("<file>", "a .fga model, a fga.mod, a JSON model or a .fga.yaml store file")
    .requiredOption("--out <dir>", "the policy folder to write")
    .option("--name <name>", "the policy's name (default: the folder's)")
    .option("--force", "write into a folder that is not empty")
    .option("--json", "print one JSON document")
    .addHelpText("after", OPENFGA_EXAMPLES)
    .action((file: string, options: ImportOptions) => importFromOpenFga(file, options, report));
}

async function importFromOpenFga(file: string, options: ImportOptions, report: Report): Promise<void> {
  const { importOpenFga } = await import("../../importers/openfga/index.js");
  const { model, warnings, ...result } = importOpenFga(file, options);
  const { files, removed, facts, assertions, leftOut } = result;
  report.diagnose([
    ...warnings,
    ...leftOut.map(({ kind, count, reason, at }) =>
      warning("left-out", at, `Left out ${counted(count, kind)}. ${reason}`),
    ),
  ]);
  const lost = (kind: string): string =>
    counted(
      leftOut.reduce((sum, group) => sum + (group.kind === kind ? group.count : 0), 0),
      kind,
    );
  const carried = assertions.check + assertions.list_objects + assertions.list_users;
  const folder = pathLabel(options.out);
  const declared = `${counted(model.types.length, "type")}, ${counted(model.conditions?.length ?? 0, "condition")}`;
  report.print([
    `Imported ${model.name} into ${folder}: ${declared}, ${counted(facts, "fact")}, ${counted(carried, "assertion")}.`,
    ...files.map((name) => `  wrote ${name}`),
    ...removed.map((name) => `  removed ${pathLabel(name)}, from an earlier import`),
    leftOut.length > 0 ? `Left out ${lost("tuple")} and ${lost("assertion")}.` : "No tuple or assertion was left out.",
    carried > 0 ? `Next: rolesmith test ${folder}` : "There are no tests to carry over, so no case file was written.",
  ]);
  report.answer(true, { policy: model.name, folder: options.out, ...result });
}
