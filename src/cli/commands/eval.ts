import type { Command } from "commander";
import { Catalog } from "../../model/catalog.js";
import type { RuleDef } from "../../model/code.js";
import type { Json, Model } from "../../model/model.js";
import { findRule, inputProblem, unknownRule } from "../../testing/rule-input.js";
import { cleanUpOnExit } from "../clean-up.js";
import { loadPolicies, policyFolders } from "../policies.js";
import { terminalJson } from "../print/terminal.js";
import { nowOption } from "../question.js";
import { refusal, type Report } from "../report.js";
import { parseRole, type RoleOption } from "../role-option.js";

interface EvalOptions {
  readonly input: string;
  readonly facts?: string;
  readonly now?: string;
  readonly role?: readonly RoleOption[];
}

const EXAMPLES = `
Examples:
  rolesmith eval meshagent queues --input request.json
  echo '{"name":"full"}' | rolesmith eval meshagent preset --input -
  rolesmith eval vmx allows --input request.json --role auditor=role.json`;

export function addEvalCommand(program: Command, report: Report): void {
  program
    .command("eval")
    .description("print a rule's result as JSON: exit 1 if it is false")
    .argument("<policy>", "a name under policies/, or a policy folder")
    .argument("<rule>", "the name of one of its rules")
    .requiredOption("--input <file>", "the rule's input in YAML or JSON, or - for stdin")
    .option("--facts <file>", "a facts file, for the custom roles under its roles key")
    .option("--role <name=file...>", "a custom role's document; a bare file names the role after itself", parseRole)
    .addOption(nowOption())
    .option("--json", "print one JSON document")
    .addHelpText("after", EXAMPLES)
    .action((policy: string, rule: string, options: EvalOptions) => evaluate(policy, rule, options, report));
}

async function evaluate(given: string, name: string, options: EvalOptions, report: Report): Promise<void> {
  const [policy] = await loadPolicies(await policyFolders([given], report), report);
  if (!policy) return;
  const { model } = policy;
  const rule = findRule(model, name);
  if (!rule) {
    const { message, hint } = unknownRule(model, name);
    throw refusal("unknown-rule", message, hint);
  }
  const input = (await report.each([options.input], (path) => readInput(path, model, rule, report)))[0];
  const { readFactsFile } = await import("../../files/facts-file.js");
  const { readRoleFile } = await import("../../files/roles-file.js");
  const stored = await report.each(options.facts === undefined ? [] : [options.facts], (path) =>
    readFactsFile(path, new Catalog(model)),
  );
  const documents = await report.each(options.role ?? [], (role) => readRoleFile(role.path, model, role.name));
  const sources = [...stored, ...documents];
  report.diagnose(sources.flatMap(({ warnings }) => warnings));
  if (report.failed) return;
  cleanUpOnExit();
  const { compile } = await import("../../build/compile.js");
  const { loadAuthorizer } = await import("../../runtime/index.js");
  const roles = Object.fromEntries(sources.flatMap((source) => Object.entries(source.roles)));
  // Each warning was given above, with its line.
  const authorizer = await loadAuthorizer(model, {
    wasm: (await compile(model)).wasm,
    facts: stored[0]?.facts,
    roles,
    json: true,
    onWarning: () => {},
  });
  const result = authorizer.rules[name]!(input, { now: options.now }) as Json;
  report.print([terminalJson(result)]);
  report.answer(result !== false, { result, policy: model.name, rule: name });
}

async function readInput(path: string, model: Model, rule: RuleDef, report: Report): Promise<unknown> {
  const { readDataFile } = await import("../../files/data.js");
  const file = readDataFile(path);
  const problem = inputProblem(model, rule, file.value);
  if (problem) report.diagnose([file.diagnose(problem, "bad-input")]);
  return file.value;
}
