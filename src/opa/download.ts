import { createHash } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { OpaError } from "./error.js";
import { type Host, withHeartbeat } from "./host.js";
import { OPA_VERSION } from "./version.js";

const OFFICIAL_RELEASES = "https://github.com/open-policy-agent/opa/releases/download";

const ASSETS: Readonly<Record<string, string>> = {
  "linux x64": "opa_linux_amd64_static",
  "linux arm64": "opa_linux_arm64_static",
  "darwin x64": "opa_darwin_amd64",
  "darwin arm64": "opa_darwin_arm64_static",
  "win32 x64": "opa_windows_amd64.exe",
  // Windows on ARM runs x64 programs.
  "win32 arm64": "opa_windows_amd64.exe",
};

export function releasesUrl({ env }: Host): string {
  return (env.ROLESMITH_OPA_MIRROR || OFFICIAL_RELEASES).replace(/\/+$/, "");
}

/** Writes the release for this machine to `file`, and only if it matches its published checksum. */
export async function downloadRelease(host: Host, file: string): Promise<void> {
  const asset = ASSETS[`${host.platform} ${host.arch}`];
  if (asset === undefined) throw new OpaError(`there is no release for ${host.platform} ${host.arch}`);
  const url = `${releasesUrl(host)}/v${OPA_VERSION}/${asset}`;
  host.report(`Downloading OPA ${OPA_VERSION} from ${url}`);
  const checksums = await fetchBytes(`${url}.sha256`, host.stallMs);
  const expected = /^\s*([0-9a-f]{64})\b/.exec(checksums.toString().toLowerCase())?.[1];
  if (expected === undefined) throw new OpaError(`${asset}.sha256 holds no checksum`);
  const binary = await withHeartbeat(host, "downloading", () => fetchBytes(url, host.stallMs));
  const actual = createHash("sha256").update(binary).digest("hex");
  if (actual !== expected) throw new OpaError(`checksum mismatch: expected ${expected}, got ${actual}`);
  await writeFile(file, binary, { mode: 0o755 });
}

/** Limits silence rather than total time, so a slow connection still finishes. */
async function fetchBytes(url: string, stallMs: number): Promise<Buffer> {
  const stalled = new AbortController();
  const timer = setTimeout(() => stalled.abort(), stallMs);
  try {
    const response = await fetch(url, { signal: stalled.signal });
    if (!response.ok || !response.body) {
      await response.body?.cancel();
      throw new OpaError(`HTTP ${response.status} for ${url}`);
    }
    const chunks: Uint8Array[] = [];
    const reader = response.body.getReader();
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      chunks.push(part.value);
      timer.refresh();
    }
    return Buffer.concat(chunks);
  } catch (failure) {
    if (failure instanceof OpaError) throw failure;
    if (stalled.signal.aborted) throw new OpaError(`nothing arrived for ${stallMs / 1000} s`);
    const { message, cause } = failure as Error & { cause?: NodeJS.ErrnoException };
    throw new OpaError(`the connection failed (${cause?.message || cause?.code || message})`);
  } finally {
    clearTimeout(timer);
  }
}
