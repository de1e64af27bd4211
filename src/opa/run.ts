import { execa } from "execa";
import { findOpa } from "./binary.js";
import { OpaError, OpaRefusal } from "./error.js";

/** At Go's default of 100, a third of a short run goes to collecting garbage. */
const GARBAGE_PERCENT = "400";

/** Runs OPA to its end, and gives exactly what it wrote to stdout. */
export async function runOpa(args: readonly string[], { cwd }: { readonly cwd?: string } = {}): Promise<string> {
  const result = await execa(await findOpa(), args, {
    cwd,
    env: { GOGC: process.env.GOGC ?? GARBAGE_PERCENT },
    stdin: "ignore",
    reject: false,
    stripFinalNewline: false,
    maxBuffer: Infinity,
  });
  if (!result.failed) return result.stdout;
  // Some commands, such as `eval`, report their errors on stdout.
  const output = [result.stderr?.trim(), result.stdout?.trim()].filter(Boolean).join("\n");
  if (result.exitCode !== undefined && output !== "") throw new OpaRefusal(args[0] ?? "", output);
  throw new OpaError(`opa ${args[0] ?? ""} failed:\n${result.shortMessage}`);
}
