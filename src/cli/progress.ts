import type { Progress } from "../model/progress.js";
import { escapeControls } from "./print/terminal.js";

/** Milliseconds before the first line, and between lines. A log is read later, so it needs fewer. */
const PAUSE = { terminal: 2000, log: 10_000 };

interface Stream {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

/** Says how far the work has come, and nothing if it is quick. The work holds the thread, so no timer would fire. */
export function progressTo(stream: Stream = process.stderr, now: () => number = Date.now): Progress {
  const pause = stream.isTTY ? PAUSE.terminal : PAUSE.log;
  let last = now();
  return (what, done, total) => {
    if (now() - last < pause) return;
    last = now();
    stream.write(`${escapeControls(what)}: ${done} of ${total}…\n`);
  };
}
