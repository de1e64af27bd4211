import { type Document, type ErrorCode, parseDocument, type YAMLError } from "yaml";
import { tooDeep } from "../data-faults.js";
import type { Parsed } from "../parsed.js";
import type { Fault, Source } from "../source.js";
import { yamlFinder } from "./find.js";
import { type OnComment, pastedCause } from "./slips.js";
import { buildValue } from "./values.js";

const OPTIONS = {
  schema: "core",
  // Keeps out !!timestamp, !!binary and !!set, which are not JSON.
  resolveKnownTags: false,
  // The key 007 stays "007".
  stringKeys: true,
  // The library's own check takes quadratic time, so `buildValue` does it.
  uniqueKeys: false,
  prettyErrors: false,
} as const;

const QUOTE_IT = "If this is text, put it in quotes.";

/** Where the library's words are meant for programmers, or give no way out. */
const REWORDED: Partial<Record<ErrorCode, Partial<Fault>>> = {
  MULTIPLE_DOCS: {
    code: "several-documents",
    message: "A second YAML document starts here.",
    hint: "Keep one document in a file.",
  },
  NON_STRING_KEY: { message: "A key must be text.", hint: QUOTE_IT },
  TAG_RESOLVE_FAILED: { code: "unknown-tag", hint: `Remove the tag. ${QUOTE_IT}` },
  BLOCK_AS_IMPLICIT_KEY: { hint: 'Check the indentation, and put text that holds ": " in quotes.' },
  BAD_SCALAR_START: { hint: QUOTE_IT },
  BAD_ALIAS: { hint: QUOTE_IT },
  TAB_AS_INDENT: { hint: "Indent with spaces." },
};

export function parseYaml(source: Source, onComment?: OnComment): Parsed {
  const { contents, errors, warnings } = readDocument(source);
  // The library only warns of a tag that it cannot apply, and then ignores the tag.
  const ignoredTags = warnings.filter(({ code }) => code === "TAG_RESOLVE_FAILED" || code === "BAD_COLLECTION_TYPE");
  // After one syntax error the rest are mostly its echoes.
  const syntax = errors.slice(0, 1).map(toFault);
  const faults = [...syntax.map((fault) => pastedCause(source.text, fault) ?? fault), ...ignoredTags.map(toFault)];
  if (faults.length > 0) throw source.refusal(faults.sort((left, right) => left.start - right.start));
  const { value, targets } = buildValue(source, contents, onComment);
  return { value, find: yamlFinder(contents, targets) };
}

function readDocument(source: Source): Document.Parsed {
  try {
    return parseDocument(source.text, OPTIONS);
  } catch (failure) {
    // The library reports most stack overflows as errors, but not one while closing nested blocks.
    if (failure instanceof RangeError) throw source.refusal([tooDeep({ start: 0, end: 0 })]);
    throw failure;
  }
}

function toFault({ code, message, pos: [start, end] }: YAMLError): Fault {
  if (code === "RESOURCE_EXHAUSTION") return tooDeep({ start, end });
  return { code: "syntax", start, end, message: `${message}.`, ...REWORDED[code] };
}
