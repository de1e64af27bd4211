import { type Command, InvalidArgumentError } from "commander";
import { problemText } from "../../model/problem.js";
import { listRequestProblems } from "../../model/request.js";
import {
  askList,
  isEveryone,
  type ListAnswer,
  type ListOptions,
  type ListQuestion,
  namesIn,
} from "../../testing/lists.js";
import { escapeControls } from "../print/terminal.js";
import { prepareQuestion, type QuestionOptions, withQuestionOptions } from "../question.js";
import type { Report } from "../report.js";

interface Options extends QuestionOptions {
  readonly limit?: number;
  readonly after?: string;
}

const EXAMPLES = `
Examples:
  rolesmith list resources meshagent user:ana can_use room --facts facts.yaml
  rolesmith list subjects meshagent user can_manage room:r1 --facts facts.yaml --limit 20
  rolesmith list permissions meshagent user:ana room:r1 --facts facts.yaml --json`;

export function addListCommand(program: Command, report: Report): void {
  const parent = program
    .command("list")
    .description("list what a subject can reach, who can reach a resource, or what one may do to the other")
    .addHelpText("afterAll", EXAMPLES);
  const subcommand = (name: string, description: string): Command =>
    withQuestionOptions(parent.command(name))
      .description(description)
      .argument("<policy>", "a name under policies/, or a policy folder")
      .option("--limit <count>", "the most names to give (default: all)", parseLimit)
      .option("--after <name>", "start after this name, the last of the page before");

  subcommand("resources", "the resources on which a subject has a permission")
    .argument("<subject>", "who asks, such as user:ana")
    .argument("<permission>", "a permission or role of the type")
    .argument("<type>", "the type of resource, such as room")
    .action((policy: string, subject: string, permission: string, type: string, options: Options) => {
      const request = { subject, permission, type, ...extrasOf(options) };
      return list(policy, { kind: "list_resources", request }, options, report);
    });
  subcommand("subjects", "the subjects that have a permission on a resource")
    .argument("<type>", "the type of subject, such as user")
    .argument("<permission>", "a permission or role of the resource")
    .argument("<resource>", "what it is asked of, such as room:r1")
    .action((policy: string, type: string, permission: string, resource: string, options: Options) => {
      const request = { type, permission, resource, ...extrasOf(options) };
      return list(policy, { kind: "list_subjects", request }, options, report);
    });
  subcommand("permissions", "the permissions that a subject has on a resource")
    .argument("<subject>", "who asks, such as user:ana")
    .argument("<resource>", "what it is asked of, such as room:r1")
    .action((policy: string, subject: string, resource: string, options: Options) => {
      const request = { subject, resource, ...extrasOf(options) };
      return list(policy, { kind: "list_permissions", request }, options, report);
    });
}

function parseLimit(text: string): number {
  if (!/^0*[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Write a whole number from 1.");
  return Number(text);
}

function extrasOf({ context, now, after, limit }: Options): ListOptions {
  return { context: context?.parsed, now, after, limit };
}

async function list(given: string, question: ListQuestion, { facts }: Options, report: Report): Promise<void> {
  const { kind, request } = question;
  const ready = await prepareQuestion(given, facts, (catalog) => listRequestProblems(catalog, kind, request), report);
  if (!ready) return;
  const answer = askList<ListAnswer>(ready.authorizer, question);
  const names = namesIn(answer).map(escapeControls);
  const heading = names.length > 0 || request.after !== undefined ? "everyone except" : "everyone";
  report.print(isEveryone(answer) ? [heading, ...names.map((name) => `  ${name}`)] : names);
  report.note(notesOn(answer).map(escapeControls));
  report.answer(true, { ...answer, policy: ready.policy.model.name, request });
}

export function notesOn(answer: ListAnswer): string[] {
  return [
    namesIn(answer).length === 0 && !isEveryone(answer) && !answer.unknown && "The list is empty.",
    ...(answer.unknown ?? []).flatMap(({ condition, problems }) => [
      `The list may be incomplete: the condition ${condition} is unknown.`,
      ...problems.map((problem) => `  ${problemText(problem)}`),
    ]),
    "roles" in answer && answer.roles.length > 0 && `Roles held: ${answer.roles.join(", ")}`,
    "open" in answer && answer.open && "A condition may also allow others, which no fact names.",
    answer.next !== null && `There are more. Continue with --after ${answer.next}`,
  ].filter((note) => note !== false);
}
