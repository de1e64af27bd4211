import type { Command } from "commander";
import type { Diagnostic } from "../../model/diagnostic.js";
import { pathText } from "../../model/problem.js";
import { type CheckRequest, checkRequestProblems } from "../../model/request.js";
import type { AccessDeniedError, Authorizer } from "../../runtime/index.js";
import { explanationLines, flatten } from "../print/explanation.js";
import { prepareQuestion, type QuestionOptions, withQuestionOptions } from "../question.js";
import type { Report } from "../report.js";

interface CheckOptions extends QuestionOptions {
  readonly explain?: boolean;
}

const EXAMPLES = `
Examples:
  rolesmith check meshagent user:ana can_manage room:r1 --facts facts.yaml
  rolesmith check meshagent user:ana can_manage room:r1 --facts facts.yaml --explain
  rolesmith check task-machine agent:bot task:read workspace:w1 --facts facts.json --json`;

export function addCheckCommand(program: Command, report: Report): void {
  withQuestionOptions(program.command("check"))
    .description("ask one question: exit 0 if allowed, 1 if denied")
    .argument("<policy>", "a name under policies/, or a policy folder")
    .argument("<subject>", "who asks, such as user:ana")
    .argument("<permission>", "a permission or role of the resource")
    .argument("<resource>", "what it is asked of, such as room:r1")
    .option("--explain", "show why, with the policy's source lines")
    .addHelpText("after", EXAMPLES)
    .action((policy: string, subject: string, permission: string, resource: string, options: CheckOptions) =>
      check(
        policy,
        { subject, permission, resource, context: options.context?.parsed, now: options.now },
        options,
        report,
      ),
    );
}

async function check(given: string, request: CheckRequest, options: CheckOptions, report: Report): Promise<void> {
  const ready = await prepareQuestion(
    given,
    options.facts,
    (catalog) => checkRequestProblems(catalog, request),
    report,
  );
  if (!ready) return;
  const { policy, authorizer } = ready;
  const { subject, permission, resource, context, now } = request;
  const denial = await denialOf(authorizer, request);
  const found = options.explain ? authorizer.explain(subject, permission, resource, { context, now }) : undefined;
  const explanation = found && flatten(found, policy.folder);
  report.print([denial ? report.palette.red("deny") : report.palette.green("allow")]);
  if (explanation) report.print(explanationLines(explanation, report.palette));
  report.diagnose(
    (denial?.problems ?? []).map(({ path, message, hint }): Diagnostic => ({
      severity: "warning",
      code: "bad-context",
      message: `${pathText(path)}: ${message}`,
      hint,
    })),
  );
  report.answer(!denial, { allowed: !denial, policy: policy.model.name, request, explanation });
}

async function denialOf(
  authorizer: Authorizer,
  { subject, permission, resource, context, now }: CheckRequest,
): Promise<AccessDeniedError | undefined> {
  const runtime = await import("../../runtime/index.js");
  try {
    authorizer.assert(subject, permission, resource, { context, now });
    return undefined;
  } catch (thrown) {
    if (thrown instanceof runtime.AccessDeniedError) return thrown;
    throw thrown;
  }
}
