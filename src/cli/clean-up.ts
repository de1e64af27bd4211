import { mkdtempSync, rmSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { join } from "node:path";

/**
 * From here on, even an interrupted run stops OPA and leaves no temporary file: a signal skips every `finally`.
 * Call it once policies are loaded, since a signal handler would make a policy that loops for ever immune to Ctrl-C.
 */
export function cleanUpOnExit(): void {
  const scratch = mkdtempSync(join(tmpdir(), "rolesmith-run-"));
  process.env[process.platform === "win32" ? "TEMP" : "TMPDIR"] = scratch;
  process.once("exit", () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  }
}
