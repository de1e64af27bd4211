import { withCompiledCel } from "../cel/index.js";
import type { Catalog } from "../model/catalog.js";
import type { Diagnostic } from "../model/diagnostic.js";
import { type Fact, readFacts } from "../model/facts.js";
import { isRecord, kindOf, unknownKey } from "../model/json.js";
import type { Problem } from "../model/problem.js";
import { quote } from "../model/suggest.js";
import { type DataFile, parseData, readDataText } from "./data.js";
import { isCsv, parseFactsCsv } from "./facts-csv.js";
import { type FileRoles, readRolesKey } from "./roles-file.js";
import { refusal } from "./source.js";
import { straySpaces } from "./stray-space.js";
import { displayName } from "./text.js";

const FORMAT = 1;
/** With `cases`, so that a case file can serve as a facts file. */
const FILE_KEYS = ["facts", "roles", "cases", "format"];

export interface FactsFile extends FileRoles {
  readonly facts: readonly Fact[];
}

/** Every fact and custom role in a file, or one error for all those that the Model does not permit. */
export function readFactsFile(path: string, catalog: Catalog): FactsFile {
  const [text, name] = [readDataText(path), displayName(path)];
  const file = isCsv(path, text) ? parseFactsCsv(text, name, catalog) : parseData(text, name);
  const { value } = file;
  const badFile = isRecord(value) ? fileProblem(value) : undefined;
  if (badFile) throw refusal(file.path, [badFile], (problem) => file.diagnose(problem, "invalid-facts-file"));
  const roles = isRecord(value) ? value.roles : undefined;
  const [written, listPath] = isRecord(value) ? [value.facts ?? (roles ? [] : value.facts), ["facts"]] : [value, []];
  const { value: list, problems: celProblems } = withCompiledCel(written, listPath);
  const problems = [...celProblems, ...readFacts(catalog, list, listPath).problems];
  if (problems.length === 0) {
    const read = readRolesKey(file, catalog.model, roles);
    return { facts: list as Fact[], roles: read.roles, warnings: [...read.warnings, ...straySpaces(file)] };
  }
  throw refusal(file.path, problems, (problem) =>
    Array.isArray(list)
      ? diagnoseFact(file, problem, list[problem.path[listPath.length] as number])
      : file.diagnose({ ...problem, hint: "For no facts, write []." }, "invalid-facts-file"),
  );
}

function fileProblem(top: Record<string, unknown>): Problem | undefined {
  // The format comes first: a newer one may well have keys that this one lacks.
  if (top.format !== undefined && top.format !== FORMAT) {
    const hint = `Write format: ${FORMAT}, or upgrade Rolesmith if the file is from a newer one.`;
    return { path: ["format"], message: `Expected format ${FORMAT}, but got ${kindOf(top.format)}.`, hint };
  }
  if ("subject" in top && !("facts" in top)) {
    return { path: [], message: "Expected a list of facts, but got a single fact.", hint: "Put it in a list." };
  }
  return unknownKey(top, FILE_KEYS);
}

function diagnoseFact(file: DataFile, problem: Problem, fact: unknown): Diagnostic {
  const diagnostic = file.diagnose(problem, "invalid-fact");
  const name = factName(fact);
  return name === undefined ? diagnostic : { ...diagnostic, message: `${diagnostic.message} The fact is ${name}.` };
}

/** Undefined for a fact too misshapen to name. */
function factName(fact: unknown): string | undefined {
  if (!isRecord(fact)) return undefined;
  const parts = [subjectText(fact.subject), fact.relation, fact.resource];
  return parts.every((part) => typeof part === "string") ? parts.map(quote).join(" ") : undefined;
}

function subjectText(subject: unknown): unknown {
  if (!isRecord(subject) || typeof subject.type !== "string" || typeof subject.id !== "string") return subject;
  return `${subject.type}:${subject.id}${typeof subject.relation === "string" ? `#${subject.relation}` : ""}`;
}
