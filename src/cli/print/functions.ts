import type { Reply } from "../../testing/oracle/call.js";
import { type Expectation, meets } from "../../testing/oracle/expectation.js";
import type { FunctionResult, OracleResult } from "../../testing/oracle/run.js";
import { DIFFERENCE_CAUSE } from "../../testing/oracle/sampling.js";
import type { Style } from "./suite.js";
import { counted, escapeControls, pathLabel } from "./terminal.js";

export function oracleLines(result: OracleResult, mark: (passed: boolean) => string, style: Style): string[] {
  const { passed, functions, seed } = result;
  const total = (key: "cases" | "samples" | "unanswered"): number => functions.reduce((sum, one) => sum + one[key], 0);
  const agreeing = functions.filter(({ difference }) => !difference).length;
  const totals = countsText({ cases: total("cases"), samples: total("samples"), unanswered: total("unanswered") });
  const untried = functions.filter(({ cases, samples }) => cases + samples === 0).length;
  const caveat = untried > 0 ? `; ${counted(untried, "function")} had no input` : "";
  return [
    `  ${mark(passed)} functions: ${agreeing}/${functions.length} agree with their JavaScript; ${totals}${caveat}`,
    ...functions
      .filter(({ difference }) => style.verbose || difference)
      .flatMap((one) => functionLines(one, mark(!one.difference), style)),
    ...(passed ? [] : [`    ${DIFFERENCE_CAUSE} Repeat it with --seed ${seed} --samples ${result.samples}.`]),
  ];
}

function countsText({ cases, samples, unanswered }: Pick<FunctionResult, "cases" | "samples" | "unanswered">): string {
  const none = unanswered > 0 ? `, ${unanswered} with no answer` : "";
  return `${counted(cases, "case input")} and ${counted(samples, "sample")}${none}`;
}

function functionLines(result: FunctionResult, mark: string, { palette }: Style): string[] {
  const { kind, name, at, difference } = result;
  const head = `    ${mark} ${kind} ${name}${at ? palette.dim(` (${pathLabel(at.file)}:${at.line})`) : ""}`;
  if (!difference) return [`${head}: ${countsText(result)}`];
  const { input, now, expected, actual, file } = difference;
  const none = kind === "rule" ? "no answer" : "unknown";
  const answers = Object.entries(actual).flatMap(([engine, reply]) => {
    if (!reply) return [];
    const text = escapeControls(`${engine} ${replyText(reply, none)}`);
    return meets(reply, expected) ? text : palette.red(text);
  });
  return [
    head,
    `         ${escapeControls(JSON.stringify(input))}${now ? ` at ${now}` : ""}${file === undefined ? "" : ` from ${pathLabel(file)}`}`,
    `         ${escapeControls(expectationText(expected, none))}; ${answers.join(", ")}`,
  ];
}

function replyText(reply: NonNullable<Reply>, none: string): string {
  return "refused" in reply ? none : "value" in reply ? JSON.stringify(reply.value) : `failed (${reply.error})`;
}

function expectationText(expected: Expectation, none: string): string {
  if ("illTyped" in expected) return `expected ${none} (${expected.illTyped})`;
  if ("threw" in expected) return `JavaScript throws (${expected.threw})`;
  const given = `JavaScript ${JSON.stringify(expected.value)}`;
  return expected.unanswerable === undefined ? given : `${given}, but expected ${none} (${expected.unanswerable})`;
}
