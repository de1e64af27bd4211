import type { StoredModel } from "../model/stored.js";

/** What the report hands to the script in its page. */
export interface PageData {
  readonly model: StoredModel;
  /** `policy.wasm`, in base64. */
  readonly wasm: string;
  /** An example input for each of the Model's rules, in their order, as JSON text. */
  readonly inputs: readonly string[];
}
