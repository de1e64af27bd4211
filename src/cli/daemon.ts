/** What the commands that run until they are stopped have in common. */

import { InvalidArgumentError } from "commander";

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError("Expected a number from 0 to 65535.");
}

/** A signal during the start waits for it, so that no temporary file is left. The same signal again kills. */
export function stopSignal(): Promise<unknown> {
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM"] as const) process.once(signal, resolve);
  });
}

/** As JSON text, since a message may hold a caller's control characters. */
export function warn(message: string): void {
  process.stderr.write(`warning: ${JSON.stringify(message).slice(1, -1)}\n`);
}
