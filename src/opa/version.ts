import { execa } from "execa";
import { OpaError } from "./error.js";

export const OPA_VERSION = "1.22.4";

const ANSWER_MS = 30_000;

/** The version that a binary reports. Throws when it is missing, does not run, or is some other program. */
export async function versionOf(binary: string, env: NodeJS.ProcessEnv): Promise<string> {
  const result = await execa(binary, ["version"], {
    env,
    extendEnv: false,
    stdin: "ignore",
    reject: false,
    timeout: ANSWER_MS,
  });
  if (result.code === "ENOENT") throw new OpaError("not found");
  if (result.code === "EACCES") throw new OpaError("not executable");
  if (result.failed) throw new OpaError(`does not run (${result.stderr?.trim() || result.shortMessage})`);
  const version = /^Version: (\S+)/m.exec(result.stdout)?.[1];
  if (version === undefined) throw new OpaError("does not report an OPA version");
  return version;
}

/** Another version may format or compile differently, and builds must be the same byte for byte. */
export async function requirePinned(binary: string, env: NodeJS.ProcessEnv): Promise<string> {
  const version = await versionOf(binary, env);
  if (version !== OPA_VERSION) throw new OpaError(`is version ${version}, not ${OPA_VERSION}`);
  return binary;
}
