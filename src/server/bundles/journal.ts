import { createHash } from "node:crypto";
import type { Commit, Replica } from "../replica.js";
import type { Touched } from "../store/state.js";

type Step = Pick<Commit, "touched" | "released">;

/** A follower that is further behind than this is sent a snapshot. */
const MOST_CELLS = 20_000;

/** Names each state of the facts, and remembers the latest steps between them. */
export class Journal {
  /** The stamp is there because a database that goes back to an older copy uses its revisions again. */
  tag: string;
  #steps: (Step & { readonly from: string })[] = [];
  #cellCount = 0;

  constructor(
    readonly replica: Replica,
    onChange: () => void,
  ) {
    this.tag = this.#name();
    replica.onCommit(({ touched, released, reloaded }) => {
      if (reloaded) [this.#steps, this.#cellCount] = [[], 0];
      else this.#record({ touched, released });
      this.tag = this.#name();
      onChange();
    });
  }

  /** Each cell written since that state, once. Undefined when the state is not a recent one. */
  since(tag: string): Step | undefined {
    const start = this.#steps.findLastIndex(({ from }) => from === tag);
    if (start < 0) return undefined;
    const steps = this.#steps.slice(start);
    const firsts = new Map<string, Touched>();
    for (const touched of steps.flatMap((step) => step.touched)) {
      const key = JSON.stringify(touched.cell);
      if (!firsts.has(key)) firsts.set(key, touched);
    }
    const released = new Set(steps.flatMap((step) => step.released));
    const { conditions } = this.replica.state;
    return { touched: [...firsts.values()], released: [...released].filter((id) => !conditions.has(id)) };
  }

  #name(): string {
    const { id, revision, stamp } = this.replica.head;
    return `${shortHash([id])}.${revision}.${stamp}`;
  }

  #record(step: Step): void {
    this.#steps.push({ ...step, from: this.tag });
    this.#cellCount += step.touched.length;
    while (this.#cellCount > MOST_CELLS || this.#steps.length > MOST_CELLS)
      this.#cellCount -= this.#steps.shift()!.touched.length;
  }
}

export function shortHash(parts: readonly (string | Uint8Array)[]): string {
  return parts
    .reduce((hash, part) => hash.update(part), createHash("sha256"))
    .digest("hex")
    .slice(0, 16);
}
