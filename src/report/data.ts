import type { Heading, Mark } from "../analysis/matrix.js";
import type { StoredModel } from "../model/stored.js";

/** What the report hands to the script in its page. */
export interface PageData {
  readonly model: StoredModel;
  /** `policy.wasm`, in base64. */
  readonly wasm: string;
  /** An example input for each of the Model's rules, in their order, as JSON text. */
  readonly inputs: readonly string[];
  readonly listings: readonly Listing[];
}

/** A table that is too large for a grid. The page draws only the part that is searched for. */
export interface Listing {
  readonly title: string;
  readonly columns: readonly Heading[];
  /** Positions of columns. A role gives the same along many paths, so its rows share a list. */
  readonly lists: readonly (readonly number[])[];
  readonly rows: readonly {
    readonly label: string;
    readonly description?: string;
    readonly marks: readonly (readonly [mark: Mark, list: number])[];
  }[];
}
