import { type Command, InvalidArgumentError, Option } from "commander";
import type { LoadedPolicy } from "../loader/index.js";
import { Catalog } from "../model/catalog.js";
import { error } from "../model/diagnostic.js";
import { pathText, type Problem } from "../model/problem.js";
import { nowProblem } from "../model/request.js";
import type { Authorizer } from "../runtime/index.js";
import { cleanUpOnExit } from "./clean-up.js";
import { loadPolicies, policyFolders } from "./policies.js";
import type { Report } from "./report.js";

export interface QuestionOptions {
  readonly facts?: string;
  readonly context?: { readonly parsed: object };
  readonly now?: string;
}

/** The options that `check` and the lists share. */
export function withQuestionOptions(command: Command): Command {
  return command
    .option("--facts <file>", "facts in YAML, JSON or CSV, or - for stdin (default: none)")
    .option("--context <json>", "the request's context, as a JSON object", parseContext)
    .addOption(nowOption())
    .option("--json", "print one JSON document");
}

export function nowOption(): Option {
  return new Option("--now <time>", "the request's time, in RFC 3339 (default: the clock)").argParser((text) => {
    if (nowProblem(text)) throw new InvalidArgumentError("Write a time such as 2030-01-31T09:00:00Z.");
    return text;
  });
}

/** Wrapped, because commander would turn a bare `null` into empty text. */
function parseContext(text: string): QuestionOptions["context"] {
  try {
    return { parsed: JSON.parse(text) as object };
  } catch (thrown) {
    throw new InvalidArgumentError(`It is not JSON: ${(thrown as Error).message}.`);
  }
}

/** The policy's WASM with its facts. Undefined when the policy, the request or the facts have faults, all reported. */
export async function prepareQuestion(
  given: string,
  factsFile: string | undefined,
  problemsOf: (catalog: Catalog) => readonly Problem[],
  report: Report,
): Promise<{ policy: LoadedPolicy; authorizer: Authorizer } | undefined> {
  const [policy] = await loadPolicies(await policyFolders([given], report), report);
  if (!policy) return undefined;
  const { model } = policy;
  const catalog = new Catalog(model);
  for (const { path, message, hint } of problemsOf(catalog)) {
    report.diagnose([error("bad-request", undefined, `${pathText(path)}: ${message}`, hint)]);
  }
  const { readFactsFile } = await import("../files/facts-file.js");
  const { facts, roles, warnings = [] } = factsFile === undefined ? {} : readFactsFile(factsFile, catalog);
  report.diagnose(warnings);
  if (report.failed) return undefined;
  cleanUpOnExit();
  const { compile } = await import("../build/compile.js");
  const { loadAuthorizer } = await import("../runtime/index.js");
  const { wasm } = await compile(model);
  // Each warning was given above, with its line.
  return { policy, authorizer: await loadAuthorizer(model, { wasm, facts, roles, json: true, onWarning: () => {} }) };
}
