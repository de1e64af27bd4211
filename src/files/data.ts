import { extname } from "node:path";
import { type Diagnostic, error, warning } from "../model/diagnostic.js";
import { LIMITS } from "../model/limits.js";
import type { Span } from "../model/model.js";
import { type Path, pathText, type Problem } from "../model/problem.js";
import { quote } from "../model/suggest.js";
import { normalise } from "./encoding.js";
import { tooLarge } from "./file-errors.js";
import { parseIfJson, parseJson } from "./json/parse.js";
import type { Parsed } from "./parsed.js";
import { Source } from "./source.js";
import { displayName, readText } from "./text.js";
import { parseYaml } from "./yaml/parse.js";
import type { OnComment } from "./yaml/slips.js";

/** A YAML or JSON file's value, and the way back from any part of it to its line. */
export interface DataFile {
  readonly path: string;
  /** Plain JSON, and null for empty YAML. An alias shares its anchor's value, so do not change it in place. */
  readonly value: unknown;
  /** Falls back to the nearest parent that exists. */
  locate(path: Path, part?: "key" | "value"): Span;
  /** How a YAML number, boolean or null was written. */
  spelling(path: Path): string | undefined;
  diagnose(problem: Problem, code?: string): Diagnostic;
}

const EXPECTED_TEXT = /^Expected (?:an? |the )?(?:[\w'-]+ )?(?:text|string|name)\b/;
const WHAT_WAS_READ = /, but got (?:null|the (?:number|boolean) \S+)\.$/;

export function readDataFile(path: string, warnings?: Diagnostic[]): DataFile {
  return parseData(readDataText(path), displayName(path), warnings);
}

export function readDataText(path: string): string {
  // Any other name, such as a pipe's, may turn out to hold JSON.
  const limitBytes = /\.ya?ml$/i.test(path) ? LIMITS.textFileBytes : LIMITS.jsonFileBytes;
  return readText(path, limitBytes);
}

/**
 * A `.json` file must be JSON. Any other is YAML, of which JSON is the part that can be read fast.
 * Pass `warnings` for a file that another tool already reads: `doc:a #note` then means what it means there.
 */
export function parseData(text: string, fileName: string, warnings?: Diagnostic[]): DataFile {
  const source = new Source(fileName, normalise(text));
  const { value, find } = parse(source, warnings);
  const locate: DataFile["locate"] = (path, part = "value") => {
    const place = find(path);
    return source.span(place[part] ?? place.value);
  };
  const diagnose: DataFile["diagnose"] = (problem, code = "invalid-value") => {
    const at = locate(problem.path, problem.message.startsWith("Unknown key") ? "key" : "value");
    const { path, message, hint } = EXPECTED_TEXT.test(problem.message) ? withSpelling(problem, find) : problem;
    return error(code, at, path.length > 0 ? `${pathText(path)}: ${message}` : message, hint);
  };
  return { path: fileName, value, locate, diagnose, spelling: (path) => find(path).spelling };
}

function parse(source: Source, warnings?: Diagnostic[]): Parsed {
  const onComment: OnComment | undefined =
    warnings && ((fault) => warnings.push(warning(fault.code, source.span(fault), fault.message, fault.hint)));
  if (extname(source.file).toLowerCase() === ".json") return parseJson(source);
  if (Buffer.byteLength(source.text) <= LIMITS.textFileBytes)
    return parseIfJson(source) ?? parseYaml(source, onComment);
  if (/^\s*[[{]/.test(source.text)) return parseJson(source);
  throw tooLarge(source.file, LIMITS.textFileBytes, "Write it as JSON, which may be larger.");
}

/** "Got the number 7" would puzzle someone who wrote 007. */
function withSpelling(problem: Problem, find: Parsed["find"]): Problem {
  const { spelling } = find(problem.path);
  if (!spelling) return problem;
  return {
    path: problem.path,
    message: problem.message.replace(WHAT_WAS_READ, (got) => got.replace("got", `YAML reads ${spelling} as`)),
    hint: `Put it in quotes: ${quote(spelling)}.`,
  };
}
