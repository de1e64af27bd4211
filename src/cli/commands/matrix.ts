import { type Command, Option } from "commander";
import { tablesOf, truncationNote } from "../../analysis/matrix.js";
import { type Choice, narrowed } from "../../analysis/matrix/view.js";
import { matches } from "../../model/helpers/wildcards.js";
import { quote, suggest } from "../../model/suggest.js";
import { loadPolicies, policyFolders } from "../policies.js";
import { csvNotes, MATRIX_FORMATS, matrixJson } from "../print/matrix.js";
import { refusal, type Report } from "../report.js";

interface MatrixOptions extends Choice {
  readonly all?: boolean;
  readonly json?: boolean;
  readonly format: keyof typeof MATRIX_FORMATS;
  readonly type?: string;
}

/** A whole catalogue as CSV is longer than one string may be. */
const LINES_AT_ONCE = 10_000;

const EXAMPLES = `
Examples:
  rolesmith matrix task-machine
  rolesmith matrix meshagent --type room --format markdown
  rolesmith matrix google-iam --role roles/viewer --permission "*.get"
  rolesmith matrix meshagent --format csv > roles.csv`;

export function addMatrixCommand(program: Command, report: Report): void {
  program
    .command("matrix")
    .description("show which role gives which permission: directly, by inheritance, or on a condition")
    .argument("<policy>", "a name under policies/, or a policy folder")
    .option("--type <type>", "only this resource type")
    .option("--role <pattern>", "only the roles that match, with * and ?")
    .option("--permission <pattern>", "only the permissions that match")
    .option("--all", "show large tables whole")
    .addOption(new Option("--format <format>", "how to print").choices(Object.keys(MATRIX_FORMATS)).default("text"))
    .option("--json", "print one JSON document")
    .addHelpText("after", EXAMPLES)
    .action((policy: string, options: MatrixOptions) => matrix(policy, options, report));
}

async function matrix(given: string, options: MatrixOptions, report: Report): Promise<void> {
  const { format, type, role, permission } = options;
  const [policy] = await loadPolicies(await policyFolders([given], report), report);
  if (!policy) return;
  const { model } = policy;
  const some = tablesOf(model, type, report.progress, role);
  const isFound = some.some(({ rows }) => rows.some(({ own }) => role === undefined || matches(role, own)));
  // What a hint offers comes from all the rows.
  const whole = isFound ? some : tablesOf(model, type, report.progress);
  if (type !== undefined && whole.length === 0) {
    const titles = tablesOf(model, undefined, report.progress).map(({ title }) => title);
    throw refusal("unknown-name", `There is no table for ${quote(type)}.`, suggest(type, titles));
  }
  const isNarrowed = role !== undefined || permission !== undefined;
  const tables = whole
    .map((table) => narrowed(table, options))
    .filter(({ rows, columns }) => !isNarrowed || rows.length * columns.length > 0);
  if (role !== undefined)
    expectMatch(
      "role",
      role,
      whole.flatMap(({ rows }) => rows.flatMap(({ name, own }) => [name, own])),
    );
  if (permission !== undefined)
    expectMatch(
      "permission",
      permission,
      whole.flatMap(({ columns }) => columns.map(({ name }) => name)),
    );
  if (options.json) return report.answer(true, { policy: model.name, matrices: tables.map(matrixJson) });

  const lines = tables.length > 0 ? MATRIX_FORMATS[format](tables, options.all) : [];
  for (let start = 0; start < lines.length; start += LINES_AT_ONCE)
    report.print(lines.slice(start, start + LINES_AT_ONCE));
  if (whole.length === 0) report.note([`${model.name} declares no roles, so it has no matrix.`]);
  else if (tables.length === 0) report.note(["No role gives anything in this part of the matrix."]);
  // A table that is blank here may still have roles beyond the paths that were followed.
  const hidden = whole.filter(({ title, truncated }) => truncated && !tables.some((table) => table.title === title));
  report.note([...(format === "csv" ? csvNotes(tables) : []), ...hidden.map(truncationNote)]);
  report.answer(true, {});
}

/** A misspelt name must not read as "nobody has it". */
function expectMatch(noun: string, pattern: string, names: readonly string[]): void {
  if (!names.some((name) => matches(pattern, name)))
    throw refusal(
      "unknown-name",
      `No ${noun} in the matrix matches ${quote(pattern)}.`,
      suggest(pattern, [...new Set(names)]),
    );
}
