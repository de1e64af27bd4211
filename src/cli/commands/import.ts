import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { writeFileAtomically } from "../../files/write.js";
import type { ImportOptions } from "../../importers/folder.js";
import { Catalog } from "../../model/catalog.js";
import { DiagnosticError, error, warning } from "../../model/diagnostic.js";
import { loadPolicies, policyFolders } from "../policies.js";
import { counted, pathLabel } from "../print/terminal.js";
import type { Report } from "../report.js";

const OPENFGA_EXAMPLES = `
Examples:
  rolesmith import openfga store.fga.yaml --out policies/drive   the model, its tuples and its tests
  rolesmith import openfga fga.mod --out policies/drive --force  a modular model, over an earlier import`;

const IAM_EXAMPLES = `
Examples:
  rolesmith import iam policy.json --resource projects/p1 --out facts.yaml
  rolesmith import iam policy.json --resource projects/p1 --policy gcp --roles policies/gcp/custom-roles.json`;

const IAM_ROLES_EXAMPLES = `
Example:
  gcloud iam roles describe roles/storage.admin > roles.yaml
  rolesmith import iam-roles roles.yaml --out policies/gcp`;

interface IamOptions {
  readonly resource: string;
  readonly policy: string;
  readonly roles?: string;
  readonly out?: string;
}

export function addImportCommand(program: Command, report: Report): void {
  const command = program.command("import").description("bring in another system's policy or facts");
  command
    .command("openfga")
    .description("import an OpenFGA model, with its tuples and tests")
    .argument("<file>", "a .fga model, a fga.mod, a JSON model or a .fga.yaml store file")
    .requiredOption("--out <dir>", "the policy folder to write")
    .option("--name <name>", "the policy's name (default: the folder's)")
    .option("--force", "write into a folder that is not empty")
    .option("--json", "print one JSON document")
    .addHelpText("after", OPENFGA_EXAMPLES)
    .action((file: string, options: ImportOptions) => importFromOpenFga(file, options, report));
  command
    .command("iam")
    .description("turn an exported Google IAM policy into a facts file")
    .argument("<file>", "the policy, as JSON or YAML")
    .requiredOption("--resource <name>", "the resource that it is the policy of, such as projects/p1")
    .option("--policy <policy>", "the Rolesmith policy that the facts are for", "google-iam")
    .option("--roles <file>", "a facts file with custom roles, of which those that are bound are copied")
    .option("--out <file>", "write a new file, instead of printing")
    .option("--json", "print one JSON document")
    .addHelpText("after", IAM_EXAMPLES)
    .action((file: string, options: IamOptions) => importFromIam(file, options, report));
  command
    .command("iam-roles")
    .description("turn Google's roles into a policy that has their permissions")
    .argument("<file>", "roles as gcloud prints them: JSON or YAML, which may be gzipped")
    .requiredOption("--out <dir>", "the policy folder to write")
    .option("--name <name>", "the policy's name (default: the folder's)")
    .option("--force", "write into a folder that is not empty")
    .option("--json", "print one JSON document")
    .addHelpText("after", IAM_ROLES_EXAMPLES)
    .action((file: string, options: ImportOptions) => importFromIamRoles(file, options, report));
}

async function importFromIam(file: string, options: IamOptions, report: Report): Promise<void> {
  const { resource, policy, out } = options;
  const [loaded] = await loadPolicies(await policyFolders([policy], report), report);
  if (!loaded) return;
  const [{ importIam }, { yamlFile }, { readFactsFile }] = await Promise.all([
    import("../../importers/iam.js"),
    import("../../importers/yaml.js"),
    import("../../files/facts-file.js"),
  ]);
  const catalog = new Catalog(loaded.model);
  const given = options.roles === undefined ? undefined : readFactsFile(options.roles, catalog);
  const { facts, roles, leftOut, warnings } = importIam(file, resource, catalog, given?.roles);
  report.diagnose(warnings);
  const content = { facts, ...(Object.keys(roles).length > 0 && { roles }) };
  const lost = `Left out ${counted(leftOut.length, "binding")}, for roles or conditions that ${loaded.model.name} lacks.`;
  const text = yamlFile(`# Imported from an IAM policy.${leftOut.length > 0 ? ` ${lost}` : ""}`, content);
  if (out !== undefined && existsSync(out))
    throw new DiagnosticError([error("exists", undefined, `${out} exists already.`, "Choose another --out.")]);
  if (out !== undefined) writeFileAtomically(out, text);
  report.print([out === undefined ? text.trimEnd() : `Wrote ${counted(facts.length, "fact")} to ${pathLabel(out)}.`]);
  if (out !== undefined && leftOut.length > 0) report.print([lost]);
  report.answer(true, { ...content, leftOut });
}

async function importFromIamRoles(file: string, options: ImportOptions, report: Report): Promise<void> {
  const { CUSTOM_ROLES_FILE, importIamRoles } = await import("../../importers/iam-roles/index.js");
  report.progress("reading the roles");
  const { model, warnings, ...result } = importIamRoles(file, options);
  report.diagnose(warnings);
  const folder = pathLabel(options.out);
  const roles = `${counted(result.roles, "predefined role")}, ${counted(result.customRoles, "custom role")}`;
  const custom = result.customRoles > 0 ? ` --roles ${pathLabel(join(options.out, CUSTOM_ROLES_FILE))}` : "";
  report.print([
    `Imported ${model.name} into ${folder}: ${roles}, ${counted(result.permissions, "permission")}.`,
    ...fileLines(result),
    `Next: rolesmith import iam FILE --resource projects/ID --policy ${folder}${custom}`,
  ]);
  report.answer(true, { policy: model.name, folder: options.out, ...result });
}

function fileLines({ files, removed }: { files: readonly string[]; removed: readonly string[] }): string[] {
  return [
    ...files.map((name) => `  wrote ${name}`),
    ...removed.map((name) => `  removed ${pathLabel(name)}, from an earlier import`),
  ];
}

async function importFromOpenFga(file: string, options: ImportOptions, report: Report): Promise<void> {
  const { importOpenFga } = await import("../../importers/openfga/index.js");
  const { model, warnings, ...result } = importOpenFga(file, options);
  const { facts, assertions, leftOut } = result;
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
    ...fileLines(result),
    leftOut.length > 0 ? `Left out ${lost("tuple")} and ${lost("assertion")}.` : "No tuple or assertion was left out.",
    carried > 0 ? `Next: rolesmith test ${folder}` : "There are no tests to carry over, so no case file was written.",
  ]);
  report.answer(true, { policy: model.name, folder: options.out, ...result });
}
