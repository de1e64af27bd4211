import type { DataFile } from "../files/data.js";
import type { UnknownCondition } from "../model/answers.js";
import type { Catalog } from "../model/catalog.js";
import { admitsDate, timeSpelt } from "../model/dates.js";
import type { Diagnostic } from "../model/diagnostic.js";
import { isRecord } from "../model/json.js";
import { placeOf } from "../model/places.js";
import { type Path, pathText, type Problem, under } from "../model/problem.js";
import type { Schema } from "../model/schema.js";
import { closest, quote } from "../model/suggest.js";
import { contextSchemas, schemasAt } from "../model/unknowns.js";
import type { Reference } from "../reference/index.js";
import type { Question } from "./case.js";
import { askList, type ListAnswer } from "./lists.js";

type Asked = Exclude<Question, { kind: "rule" }>;

const ON_PURPOSE = "If that is the point of the case, add bad_context: true to it.";

/** Any two shorter names are one slip apart. */
const SHORTEST_EVIDENT_SLIP = 3;

/** An unknown condition denies, so a case with a faulty context can pass for a reason that its author never meant. */
export function contextDiagnostics(
  file: DataFile,
  catalog: Catalog,
  reference: Reference,
  { question, index, onPurpose }: { question: Asked; index: number; onPurpose: boolean },
): Diagnostic[] {
  const unknown = unknownsOf(catalog, reference, question).flatMap(({ condition, problems }): Problem | Problem[] => {
    const consequence = `So the condition ${condition} is unknown.`;
    if (problems.length === 0) return { path: [], message: `The condition ${condition} has no answer.` };
    return problems.map((problem) => ({ ...problem, hint: [problem.hint, consequence].filter(Boolean).join(" ") }));
  });
  const unread = unreadKeys(catalog, question.request.context, contextSchemas(catalog), ["context"]).filter(
    ({ path }) => !unknown.some((problem) => pathText(problem.path) === pathText(path)),
  );
  const warn = (problem: Problem, code: string): Diagnostic => ({
    ...file.diagnose(problem, code),
    severity: "warning",
  });
  if (onPurpose) {
    const idle = { path: ["cases", index, "bad_context"], message: "No fault in the context bears on this case." };
    return unknown.length + unread.length > 0
      ? []
      : [warn({ ...idle, hint: "Take bad_context out." }, "sound-context")];
  }
  const placed = (problem: Problem): Problem =>
    under(["cases", index, question.kind], { ...problem, hint: [problem.hint, ON_PURPOSE].filter(Boolean).join(" ") });
  return [
    ...unknown.map((problem) =>
      isEvidentSlip(problem)
        ? file.diagnose(placed(problem), "bad-case-file")
        : warn(placed(problem), "unknown-condition"),
    ),
    ...unread.map((problem) => warn(placed(problem), "unread-context")),
  ];
}

function unknownsOf(catalog: Catalog, reference: Reference, question: Asked): readonly UnknownCondition[] {
  if (!catalog.model.conditions && !question.request.context) return [];
  if (question.kind === "check") return reference.unknowns(question.request);
  return askList<ListAnswer>(reference, question).unknown ?? [];
}

function isEvidentSlip({ path, message }: Problem): boolean {
  return message.startsWith("Unknown key") && String(path.at(-1)).length >= SHORTEST_EVIDENT_SLIP;
}

function unreadKeys(catalog: Catalog, value: unknown, readers: readonly Schema[], path: Path): Problem[] {
  const shapes = readers.flatMap((schema) => placeOf(schema, catalog.model.schemas));
  // A value of the wrong kind is no matter of keys.
  if (admitsDate(shapes) && timeSpelt(value) !== undefined) return [];
  if (!isRecord(value) || !shapes.some(({ kind }) => kind === "object" || kind === "record")) return [];
  const absent = shapes
    .flatMap((shape) => (shape.kind === "object" ? shape.fields.map(({ name }) => name) : []))
    .filter((name) => !Object.hasOwn(value, name));
  return Object.entries(value).flatMap(([key, inner]) => {
    const within = schemasAt(catalog, readers, key);
    if (within.length > 0) return unreadKeys(catalog, inner, within, [...path, key]);
    const meant = closest(key, absent);
    const hint = meant === undefined ? undefined : `Did you mean ${quote(meant)}?`;
    return { path: [...path, key], message: `Unknown key ${quote(key)}: no condition reads it.`, hint };
  });
}
