import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { DiagnosticError } from "../../model/diagnostic.js";
import { MODEL_FORMAT } from "../../model/model.js";
import { validate } from "../../model/validate/index.js";
import { refusal, type Report } from "../report.js";
import { starterFiles } from "../starter.js";

const EXAMPLES = `
Examples:
  rolesmith init           policies/app/
  rolesmith init billing   policies/billing/`;

export function addInitCommand(program: Command, report: Report): void {
  program
    .command("init")
    .description("write a small policy with cases, to start from")
    .argument("[name]", "the policy's name", "app")
    .option("--json", "print one JSON document")
    .addHelpText("after", EXAMPLES)
    .action((name: string) => init(name, report));
}

function init(name: string, report: Report): void {
  const badName = validate({ format: MODEL_FORMAT, name, types: [] });
  if (badName.length > 0) throw new DiagnosticError(badName);
  const folder = join("policies", name);
  const files = Object.entries(starterFiles(name)).map(([file, text]) => ({ path: join(folder, file), text }));
  const present = files.find(({ path }) => existsSync(path));
  if (present)
    throw refusal(
      "exists",
      `${present.path} exists already, so nothing was written.`,
      "Give another name: rolesmith init <name>.",
    );
  mkdirSync(folder, { recursive: true });
  for (const { path, text } of files) writeFileSync(path, text, { flag: "wx" });
  report.print([
    ...files.map(({ path }) => `wrote ${path}`),
    "",
    "Next:",
    "  npx rolesmith test    run the cases",
    `  npx rolesmith build   write generated/${name}/, then import its index.js in your app`,
  ]);
  report.answer(true, { policy: name, files: files.map(({ path }) => path) });
}
