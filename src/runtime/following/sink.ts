import type { Problem } from "../../model/problem.js";
import type { FeedPage } from "./page.js";

/** A page, with what its sink must know to apply it. */
export interface Delivery {
  readonly page: FeedPage;
  /** The cursor that the page was asked for with. */
  readonly after: string;
  /** When answers must stop, as `Date.now()` gives it, unless another page has come. */
  readonly expires: number | undefined;
  readonly onRejected: (problem: Problem) => void;
}

/** Where a follower puts facts. */
export interface Sink {
  /** Whether the facts can change or vanish without the follower's doing. */
  readonly isRemote: boolean;
  readonly policy: string | undefined;
  /** The state of the feed that it holds. Empty when it holds none. */
  cursor(): Promise<string>;
  /** All or nothing. `moved` when it no longer holds `after`, and `too-large` when it needs a snapshot instead. */
  apply(delivery: Delivery): Promise<"applied" | "moved" | "too-large">;
}
