import { type Command, Option } from "commander";
import { matricesOf, truncationNote } from "../../analysis/matrix.js";
import { quote, suggest } from "../../model/suggest.js";
import { loadPolicies, policyFolders } from "../policies.js";
import { MATRIX_FORMATS } from "../print/matrix.js";
import { refusal, type Report } from "../report.js";

interface MatrixOptions {
  readonly format: keyof typeof MATRIX_FORMATS;
  readonly type?: string;
}

const EXAMPLES = `
Examples:
  rolesmith matrix task-machine
  rolesmith matrix meshagent --type room --format markdown
  rolesmith matrix meshagent --format csv > roles.csv`;

export function addMatrixCommand(program: Command, report: Report): void {
  program
    .command("matrix")
    .description("show which role gives which permission: directly, by inheritance, or on a condition")
    .argument("<policy>", "a name under policies/, or a policy folder")
    .option("--type <type>", "only this resource type")
    .addOption(new Option("--format <format>", "how to print").choices(Object.keys(MATRIX_FORMATS)).default("text"))
    .option("--json", "print one JSON document")
    .addHelpText("after", EXAMPLES)
    .action((policy: string, options: MatrixOptions) => matrix(policy, options, report));
}

async function matrix(given: string, { format, type }: MatrixOptions, report: Report): Promise<void> {
  const [policy] = await loadPolicies(await policyFolders([given], report), report);
  if (!policy) return;
  const all = matricesOf(policy.model);
  const matrices = all.filter(({ title }) => (type ?? title) === title);
  if (type !== undefined && matrices.length === 0) {
    throw refusal(
      "unknown-name",
      `There is no table for ${quote(type)}.`,
      suggest(
        type,
        all.map(({ title }) => title),
      ),
    );
  }
  if (matrices.length > 0) report.print(MATRIX_FORMATS[format](matrices));
  else report.note([`${policy.model.name} declares no roles, so it has no matrix.`]);
  // CSV has no place for a remark.
  if (format === "csv") report.note(matrices.filter(({ truncated }) => truncated).map(truncationNote));
  report.answer(true, { policy: policy.model.name, matrices });
}
