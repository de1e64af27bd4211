import type { Path } from "../model/problem.js";
import type { Range } from "./source.js";

/** Where a value is written. */
export interface Place {
  readonly key?: Range;
  readonly value: Range;
  /** How a YAML number, boolean or null was written, which its value no longer shows: `007`, `1e3`, `~`. */
  readonly spelling?: string;
}

/** What the JSON and YAML readers both give. */
export interface Parsed {
  readonly value: unknown;
  /** For a path that leads nowhere, the nearest parent's place, without a key or a spelling. */
  find(path: Path): Place;
}
