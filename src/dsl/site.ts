import type { Span } from "../model/model.js";

/** Where a DSL call was made, as a raw stack trace. The loader turns it into a place in a file. */
export type Site = string;

export function here(): Site {
  return new Error().stack ?? "";
}

/** The frame that called the DSL. Above it are the error's name, `here` and the DSL's own function. */
export function callerAt(site: Site): Site {
  return site.split("\n")[3] ?? "";
}

/** Finds the call at `site`, then narrows to each of `names` in turn, inside its arguments. */
export type Locate = (site: Site, ...names: string[]) => { at?: Span; description?: string };
