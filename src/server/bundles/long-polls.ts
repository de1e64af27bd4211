import type { ServerResponse } from "node:http";

const LONGEST_WAIT_SECONDS = 300;

/** Requests that are waiting for the facts to change. */
export class LongPolls {
  closed = false;
  readonly #waiting = new Set<() => void>();

  /** Ends at a change, at the time limit, when the caller hangs up, or when the service closes. */
  wait(seconds: number, response: ServerResponse): Promise<void> {
    if (this.closed || !(seconds > 0)) return Promise.resolve();
    return new Promise((resume) => {
      const end = (): void => {
        clearTimeout(timer);
        this.#waiting.delete(end);
        response.off("close", end);
        resume();
      };
      const timer = setTimeout(end, Math.min(seconds, LONGEST_WAIT_SECONDS) * 1000);
      this.#waiting.add(end);
      response.on("close", end);
    });
  }

  wake(): void {
    for (const end of this.#waiting) end();
  }

  close(): void {
    this.closed = true;
    this.wake();
  }
}
