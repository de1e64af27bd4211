import type { Report } from "./run.js";

const percent = (part: number, whole: number): string => `${((100 * part) / Math.max(1, whole)).toFixed(1)}%`;
const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);

/** Counts messages that differ only in the names and values that they quote as one. */
function tally(title: string, messages: readonly (readonly [message: string, number: number])[]): string[] {
  const groups = new Map<string, number[]>();
  for (const [message, number] of messages) {
    const kind = message.replace(/'.*'|".*"|-?\d[\d.e+]*(?= is)/g, "…").slice(0, 110);
    groups.set(kind, [...(groups.get(kind) ?? []), number]);
  }
  const lines = [...groups]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(
      ([kind, numbers]) =>
        `${String(numbers.length).padStart(7)}  ${kind} (${[...new Set(numbers)].slice(0, 4).join(", ")})`,
    );
  return lines.length > 0 ? [`${title}, with the first programs of each:`, ...lines] : [];
}

export function breakdown(reports: readonly Report[]): string[] {
  const each = (messages: (report: Report) => readonly string[] | string | undefined) =>
    reports.flatMap((report) => [messages(report) ?? []].flat().map((message) => [message, report.number] as const));
  return [
    ...tally(
      "Refused",
      each(({ refusal }) => refusal),
    ),
    ...tally(
      "Inputs with no answer",
      each(({ unanswered }) => unanswered),
    ),
    ...tally(
      "Differences",
      each(({ difference }) => difference?.fault),
    ),
  ];
}

export function totals(reports: readonly Report[]) {
  const ran = reports.filter(({ refusal }) => refusal === undefined);
  return {
    programs: ran.length,
    lying: ran.filter(({ lies }) => lies).length,
    varying: ran.filter(({ varies }) => varies).length,
    inputs: sum(ran.map(({ inputs }) => inputs)),
    differences: ran.filter(({ difference }) => difference).length,
    refusals: reports.length - ran.length,
    answerable: sum(ran.map(({ answerable }) => answerable)),
    unanswered: sum(ran.map(({ unanswered }) => unanswered.length)),
  };
}

export function summary(reports: readonly Report[]): string {
  const { programs, lying, varying, inputs, differences, refusals, answerable, unanswered } = totals(reports);
  return [
    `${programs} programs (${percent(lying, programs)} may lie, ${percent(varying, programs)} gave several answers)`,
    `${inputs} inputs`,
    `${differences} programs differ`,
    `${refusals} more were refused`,
    `no answer to ${percent(unanswered, answerable)} of the inputs that the function answers`,
  ].join(", ");
}
