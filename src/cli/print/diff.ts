import type { Change, Example } from "../../analysis/diff/change.js";
import type { Impact } from "../../analysis/diff/impact.js";
import type { Fact } from "../../model/facts.js";
import { markdownText } from "./markup.js";
import { counted, escapeControls } from "./terminal.js";

/** A heading with the lines below it, which both text and Markdown are drawn from. */
interface Block {
  readonly title: string;
  readonly lines: readonly string[];
}

const STATUS = {
  same: "the same",
  wider: "wider",
  narrower: "narrower",
  both: "both wider and narrower",
  different: "a different result",
  unproved: "changed, not proved",
};
const MOST_LISTED = 50;

export function diffLines(changes: readonly Change[], impact: Impact | undefined, markdown: boolean): string[] {
  const changed = changes.filter(({ status }) => status !== "same");
  const blocks = [...changed.map(changeBlock), ...(impact ? impactBlocks(impact) : [])];
  const summary =
    changed.length === 0
      ? "No difference in who can do what."
      : `${counted(changed.length, "change")}. The other ${changes.length - changed.length} roles, permissions and rules are the same.`;
  const draw = ({ title, lines }: Block): string[] =>
    markdown
      ? [`**${markdownText(title)}**`, "", ...lines.map((line) => `- ${markdownText(line)}`), ""]
      : [escapeControls(title), ...lines.map((line) => `  ${escapeControls(line)}`), ""];
  return [...blocks.flatMap(draw), summary];
}

function changeBlock({ name, kind, status, declared, examples, mayBeWider, mayBeNarrower }: Change): Block {
  const doubt =
    status === "wider" && mayBeNarrower ? "narrower" : status === "narrower" && mayBeWider ? "wider" : undefined;
  return {
    title: `${name}: ${STATUS[status]}${declared ? ` (this ${kind} was ${declared})` : ""}`,
    lines: [
      ...examples.map(exampleText),
      ...(doubt ? [`It may be ${doubt} too: no example was found, and no proof that there is none.`] : []),
      ...(status === "unproved"
        ? ["No example of a difference was found, and no proof that there is none. Read this one."]
        : []),
    ],
  };
}

function exampleText(example: Example): string {
  if ("rule" in example)
    return `For ${JSON.stringify(example.input)}${example.now ? ` at ${example.now}` : ""} it gave ${JSON.stringify(example.before)}, and now gives ${JSON.stringify(example.after)}.`;
  const { facts, roles = {}, check, after } = example;
  const givens = [
    ...facts.map(factText),
    ...Object.entries(roles).map(([name, role]) => `${name} is ${JSON.stringify(role)}`),
    ...(check.context ? [`the context is ${JSON.stringify(check.context)}`] : []),
    ...(check.now ? [`the time is ${check.now}`] : []),
  ];
  return `${givens.length > 0 ? `If ${givens.join(", and ")}` : "With no facts at all"}: ${check.subject} ${after ? "now has" : "no longer has"} ${check.permission} on ${check.resource}.`;
}

function factText({ subject, relation, resource, condition }: Fact): string {
  const provided = condition ? ` provided ${JSON.stringify(condition)}` : "";
  return `${typeof subject === "string" ? subject : JSON.stringify(subject)} is ${relation} of ${resource}${provided}`;
}

function impactBlocks({ gained, lost, uncounted, rejected }: Impact): Block[] {
  const block = (title: string, lines: readonly string[]): Block => ({
    title: `${title}: ${lines.length || "none"}`,
    lines:
      lines.length > MOST_LISTED
        ? [...lines.slice(0, MOST_LISTED), `and ${lines.length - MOST_LISTED} more, which --json lists`]
        : lines,
  });
  return [
    block(
      "Access gained under these facts",
      gained.map(({ subject, permission, resource }) => `${subject} gains ${permission} on ${resource}`),
    ),
    block(
      "Access lost under these facts",
      lost.map(({ subject, permission, resource }) => `${subject} loses ${permission} on ${resource}`),
    ),
    ...(uncounted.length > 0
      ? [
          block(
            "Not counted, since more may gain or lose with the request",
            uncounted.map(
              ({ permission, resource, conditions }) =>
                `${permission} on ${resource} depends on ${conditions.join(", ")}`,
            ),
          ),
        ]
      : []),
    block(
      "Stored facts that the new policy rejects",
      rejected.map(({ fact, reason }) => `${factText(fact)}: ${reason}`),
    ),
  ];
}
