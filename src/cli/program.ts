import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { error } from "../model/diagnostic.js";
import { addBuildCommand } from "./commands/build.js";
import { addCheckCommand } from "./commands/check.js";
import { addDiffCommand } from "./commands/diff.js";
import { addEvalCommand } from "./commands/eval.js";
import { addFollowCommand } from "./commands/follow.js";
import { addImportCommand } from "./commands/import.js";
import { addInitCommand } from "./commands/init.js";
import { addListCommand } from "./commands/list.js";
import { addMatrixCommand } from "./commands/matrix.js";
import { addReportCommand } from "./commands/report.js";
import { addServeCommand } from "./commands/serve.js";
import { addTestCommand } from "./commands/test.js";
import { EXIT, type ExitCode, Report } from "./report.js";

const AFTERWORD = `
A policy is a name under policies/, or the path of a policy folder.
Exit codes: 0 yes, 1 no (denied, a failed case, a difference, stale output), 2 an error.

Examples:
  rolesmith init
  rolesmith build
  rolesmith test meshagent
  rolesmith check meshagent user:ana can_manage room:r1 --facts facts.yaml
  rolesmith list resources meshagent user:ana can_use room --facts facts.yaml
  rolesmith eval meshagent queues --input request.json
  rolesmith diff meshagent@main meshagent
  rolesmith serve google-iam --dev --facts facts.yaml
  rolesmith follow google-iam --server http://127.0.0.1:8080 --opa http://127.0.0.1:8181`;

export async function runProgram(args: readonly string[]): Promise<ExitCode> {
  // Read here, because a usage error stops the parser before it may have seen the flag.
  const options = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  const report = new Report(options.includes("--json"));
  const program = new Command("rolesmith")
    .description("Compile TypeScript access policies to Rego bundles and WASM, and prove that they agree.")
    .version(packageVersion())
    .addHelpText("after", AFTERWORD)
    .exitOverride()
    .configureOutput({ outputError: () => {} });
  for (const add of [
    addInitCommand,
    addBuildCommand,
    addTestCommand,
    addCheckCommand,
    addListCommand,
    addEvalCommand,
    addDiffCommand,
    addMatrixCommand,
    addReportCommand,
    addImportCommand,
    addServeCommand,
    addFollowCommand,
  ])
    add(program, report);
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (thrown) {
    if (!(thrown instanceof CommanderError)) report.fail(thrown);
    else if (thrown.exitCode === 0) return EXIT.yes;
    else if (thrown.code === "commander.help") return EXIT.error;
    else {
      const message = thrown.message.replace(/^error: /, "").replace("\n(Did you mean", " (Did you mean");
      const command = program.commands.find((known) => known.name() === args[0]);
      const hint = `See rolesmith ${command ? `${command.name()} ` : ""}--help.`;
      report.diagnose([error("usage", undefined, message, hint)]);
    }
  }
  return report.finish();
}

function packageVersion(): string {
  const manifest = readFileSync(new URL("../../package.json", import.meta.url), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}
