import { resolve } from "node:path";
import type { Command } from "commander";
import { Catalog } from "../../model/catalog.js";
import { cleanUpOnExit } from "../clean-up.js";
import { loadPolicies, policyFolders } from "../policies.js";
import { escapeControls, pathLabel } from "../print/terminal.js";
import type { Report } from "../report.js";

interface ReportOptions {
  readonly out?: string;
  readonly facts?: string;
}

const EXAMPLES = `
Examples:
  rolesmith report meshagent
  rolesmith report meshagent --facts facts.yaml --out access.html`;

export function addReportCommand(program: Command, report: Report): void {
  program
    .command("report")
    .description("write one HTML file with the matrix, drawings, descriptions and a playground")
    .argument("<policy>", "a name under policies/, or a policy folder")
    .option("--out <file>", "where to write it (default: <name>-report.html)")
    .option("--facts <file>", "facts for the playground, which all readers will see (default: an example)")
    .option("--json", "print one JSON document")
    .addHelpText("after", EXAMPLES)
    .action((policy: string, options: ReportOptions) => writeReport(policy, options, report));
}

async function writeReport(given: string, options: ReportOptions, report: Report): Promise<void> {
  const [policy] = await loadPolicies(await policyFolders([given], report), report);
  if (!policy) return;
  const { model } = policy;
  const { readFactsFile } = await import("../../files/facts-file.js");
  const read = options.facts === undefined ? undefined : readFactsFile(options.facts, new Catalog(model));
  report.diagnose(read?.warnings ?? []);
  cleanUpOnExit();
  const { compile } = await import("../../build/compile.js");
  const { writeFileAtomically } = await import("../../files/write.js");
  const { renderReport } = await import("../../report/index.js");
  report.progress(`compiling ${model.name}`);
  const { wasm } = await compile(model);
  const page = await renderReport(model, wasm, read && { facts: read.facts, roles: read.roles }, report.progress);
  const file = resolve(options.out ?? `${model.name}-report.html`);
  writeFileAtomically(file, page);
  report.print([`Wrote ${escapeControls(pathLabel(file))}.`]);
  report.answer(true, { policy: model.name, file, bytes: Buffer.byteLength(page) });
}
