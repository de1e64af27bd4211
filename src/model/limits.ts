import type { Problem } from "./problem.js";

/** Every stated limit. docs/limits.md gives them to users. */
export const LIMITS = {
  /** Code points in an id. */
  idLength: 4096,
  /** Bytes of one request, or of one `checkMany` batch, as JSON. */
  requestBytes: 4 * 1024 * 1024,
  /** Levels of arrays and objects in a context, a rule's input or a condition's values. */
  jsonDepth: 64,
  /** Characters of a custom role's document. */
  roleDocumentLength: 262_144,
  /** Code points of a wildcard pattern. */
  patternLength: 4096,
  /** Characters of a CEL expression. */
  celLength: 4096,
  /** Tests in a CEL expression, once its brackets are multiplied out. */
  celTests: 256,
  /** Bytes of a JSON file. */
  jsonFileBytes: 256 * 1024 * 1024,
  /** Bytes of any other file: YAML, a policy's source. */
  textFileBytes: 16 * 1024 * 1024,
  /** Steps along a chain of nested groups or links. */
  chainDepth: 16_384,
} as const;

/** The tightest bound that a follower takes. */
export const LEAST_STALENESS_MS = 100;

/** What one write may store: this many bytes, and so many more for each byte of its request. */
const WRITE_SIZE = { bytes: 2 ** 20, perByte: 64 };

export function writeSizeProblem(bytes: number, requestBytes: number): Problem | undefined {
  if (bytes <= WRITE_SIZE.bytes + WRITE_SIZE.perByte * requestBytes) return undefined;
  return {
    path: [],
    message: `This would store more than the limit of 1 MiB and ${WRITE_SIZE.perByte} times the size of the request.`,
    hint: "Put members in groups, or use fewer brackets in conditions.",
  };
}
