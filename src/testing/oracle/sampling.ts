export interface Sampling {
  /** How many inputs to make up for each rule and condition. */
  readonly samples: number;
  /** The same seed gives the same inputs. */
  readonly seed: number;
}

export const DEFAULT_SAMPLING: Sampling = { samples: 100, seed: 1 };

export const DIFFERENCE_CAUSE = "This is a fault of Rolesmith, or a function that is not pure.";
