import type { Span } from "../model/model.js";

/** Where a DSL call was made, as a raw stack trace. The loader turns it into a place in a file. */
export type Site = string;

export function here(): Site {
  return new Error().stack ?? "";
}

/** Finds the call at `site`, then narrows to each of `names` in turn, inside its arguments. */
export type Locate = (site: Site, ...names: string[]) => { at?: Span; description?: string };
