import { dirname } from "node:path";
import { execa } from "execa";
import { OpaError } from "./error.js";
import { type Host, withHeartbeat } from "./host.js";
import { OPA_VERSION } from "./version.js";

export const GO_PACKAGE = `github.com/open-policy-agent/opa@v${OPA_VERSION}`;

const LINES_SHOWN = 10;

/** Builds OPA from source as `file`. Go verifies the source against its checksum database. */
export async function goInstall(host: Host, file: string): Promise<void> {
  const folder = dirname(file);
  // No C compiler is needed, and the user's cross-compiling settings must not apply.
  const env = { ...host.env, GOBIN: folder, CGO_ENABLED: "0", GOOS: "", GOARCH: "" };
  const go = execa({ env, extendEnv: false, cwd: folder, stdin: "ignore", reject: false });
  if ((await go("go", ["version"])).failed) throw new OpaError("there is no working go on the PATH");
  host.report(`Building OPA ${OPA_VERSION} with go install. This happens once, and takes about two minutes.`);
  const result = await withHeartbeat(host, "building", () => go("go", ["install", GO_PACKAGE]));
  if (!result.failed) return;
  const complaints = result.stderr.split("\n").filter((line) => line && !line.startsWith("go: downloading"));
  throw new OpaError(complaints.slice(-LINES_SHOWN).join("\n") || result.shortMessage);
}
