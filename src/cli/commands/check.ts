import { type Command, InvalidArgumentError } from "commander";
import { Catalog } from "../../model/catalog.js";
import { error } from "../../model/diagnostic.js";
import { pathText } from "../../model/problem.js";
import { type CheckRequest, checkRequestProblems } from "../../model/request.js";
import { cleanUpOnExit } from "../clean-up.js";
import { loadPolicies, policyFolders } from "../policies.js";
import type { Report } from "../report.js";

interface CheckOptions {
  readonly facts?: string;
  readonly context?: { readonly parsed: object };
}

const EXAMPLES = `
Examples:
  rolesmith check meshagent user:ana can_manage room:r1 --facts facts.yaml
  rolesmith check task-machine agent:bot task:read workspace:w1 --facts facts.json --json`;

export function addCheckCommand(program: Command, report: Report): void {
  program
    .command("check")
    .description("ask one question: exit 0 if allowed, 1 if denied")
    .argument("<policy>", "a name under policies/, or a policy folder")
    .argument("<subject>", "who asks, such as user:ana")
    .argument("<permission>", "a permission or role of the resource")
    .argument("<resource>", "what it is asked of, such as room:r1")
    .option("--facts <file>", "a YAML or JSON list of facts, or - for stdin (default: none)")
    .option("--context <json>", "the request's context, as a JSON object", parseContext)
    .option("--json", "print one JSON document")
    .addHelpText("after", EXAMPLES)
    .action((policy: string, subject: string, permission: string, resource: string, options: CheckOptions) =>
      check(policy, { subject, permission, resource, context: options.context?.parsed }, options.facts, report),
    );
}

/** Wrapped, because commander would turn a bare `null` into empty text. */
function parseContext(text: string): CheckOptions["context"] {
  try {
    return { parsed: JSON.parse(text) as object };
  } catch (thrown) {
    throw new InvalidArgumentError(`It is not JSON: ${(thrown as Error).message}.`);
  }
}

async function check(
  given: string,
  request: CheckRequest,
  factsFile: string | undefined,
  report: Report,
): Promise<void> {
  const [policy] = await loadPolicies(await policyFolders([given], report), report);
  if (!policy) return;
  const { model } = policy;
  const catalog = new Catalog(model);
  for (const { path, message, hint } of checkRequestProblems(catalog, request)) {
    report.diagnose([error("bad-request", undefined, `${pathText(path)}: ${message}`, hint)]);
  }
  const { readFactsFile } = await import("../../files/facts-file.js");
  const { facts, roles, warnings = [] } = factsFile === undefined ? {} : readFactsFile(factsFile, catalog);
  report.diagnose(warnings);
  if (report.failed) return;
  cleanUpOnExit();
  const { compile } = await import("../../build/compile.js");
  const { loadAuthorizer } = await import("../../runtime/index.js");
  // Each warning was given above, with its line.
  const authorizer = await loadAuthorizer(model, {
    wasm: (await compile(model)).wasm,
    facts,
    roles,
    onWarning: () => {},
  });
  const allowed = authorizer.check(request.subject, request.permission, request.resource, { context: request.context });
  report.print([allowed ? report.palette.green("allow") : report.palette.red("deny")]);
  report.answer(allowed, { allowed, policy: model.name, request });
}
