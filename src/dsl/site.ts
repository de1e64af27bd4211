import type { Span } from "../model/model.js";

/** Where a DSL call was made, as a raw stack trace. The loader turns it into a place in a file. */
export type Site = string;

/** The message by which the loader tells these traces from those of real errors. */
export const SITE = "rolesmith.site";

export function here(): Site {
  return new Error(SITE).stack ?? "";
}

/** The frame that called the DSL. Above it are the error's name, `here` and the DSL's own function. */
export function callerAt(site: Site): Site {
  return site.split("\n")[3] ?? "";
}

/** Finds the call at `site`, then narrows to each of `names` in turn, inside its arguments. */
export type Locate = (site: Site, ...names: string[]) => { at?: Span; description?: string };
