import { createHash } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { addressOf, withoutCredentials } from "./address.js";
import { OpaError } from "./error.js";
import { fetchBytes } from "./fetch-bytes.js";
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

function releasesUrl({ env }: Host): string {
  return (env.ROLESMITH_OPA_MIRROR || OFFICIAL_RELEASES).replace(/\/+$/, "");
}

/** Where releases come from, fit to print. */
export function releasesName(host: Host): string {
  return withoutCredentials(releasesUrl(host));
}

/** Writes the release for this machine to `file`, and only if it matches a pinned checksum, or else its published one. */
export async function downloadRelease(host: Host, file: string): Promise<void> {
  const asset = ASSETS[`${host.platform} ${host.arch}`];
  if (asset === undefined) throw new OpaError(`there is no release for ${host.platform} ${host.arch}`);
  const fetchAsset = (name: string): Promise<Buffer> =>
    fetchBytes(addressOf("ROLESMITH_OPA_MIRROR", `${releasesUrl(host)}/v${OPA_VERSION}/${name}`), host);
  const pinned = pinnedSums(host);
  host.report(`Downloading OPA ${OPA_VERSION} from ${releasesName(host)}/v${OPA_VERSION}/${asset}`);
  const expected = pinned ?? [sumIn(await fetchAsset(`${asset}.sha256`), asset)];
  const binary = await withHeartbeat(host, "downloading", () => fetchAsset(asset));
  const actual = createHash("sha256").update(binary).digest("hex");
  if (!expected.includes(actual))
    throw new OpaError(`checksum mismatch: expected ${expected.join(" or ")}, got ${actual}`);
  if (!pinned && host.env.ROLESMITH_OPA_MIRROR) {
    const official = `${OFFICIAL_RELEASES}/v${OPA_VERSION}/${asset}.sha256`;
    host.report(`Warning: only the mirror vouches for this OPA. Set ROLESMITH_OPA_SHA256 to the sum in ${official}`);
  }
  await writeFile(file, binary, { mode: 0o755 });
}

/** Several, so that one setting serves a team's several platforms. */
function pinnedSums({ env }: Host): string[] | undefined {
  if (!env.ROLESMITH_OPA_SHA256) return undefined;
  const sums = env.ROLESMITH_OPA_SHA256.toLowerCase().match(/[^\s,]+/g);
  if (sums?.every((sum) => /^[0-9a-f]{64}$/.test(sum))) return sums;
  throw new OpaError("ROLESMITH_OPA_SHA256 must be 64 hex digits, or several such sums with commas between");
}

function sumIn(published: Buffer, asset: string): string {
  const sum = /^\s*([0-9a-f]{64})\b/.exec(published.toString().toLowerCase())?.[1];
  if (sum === undefined) throw new OpaError(`${asset}.sha256 holds no checksum`);
  return sum;
}
