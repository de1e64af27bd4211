import type { Progress } from "../model/progress.js";

/** Milliseconds before the first line, and between lines. A log is read later, so it needs fewer. */
const PAUSE = { terminal: 2000, log: 10_000 };

/** A terminal is told of each stage. Otherwise quick work says nothing. The work holds the thread, so no timer would fire. */
export function progressTo(say: (text: string) => void, isTerminal: boolean, now: () => number = Date.now): Progress {
  let last = now();
  return (what, done, total) => {
    const isStage = done === undefined;
    if (!(isStage && isTerminal) && now() - last < (isTerminal ? PAUSE.terminal : PAUSE.log)) return;
    last = now();
    say(isStage ? `${what}…` : `${what}: ${done} of ${total}…`);
  };
}
