import { basename, resolve } from "node:path";
import { cachedOpaPath, installInCache } from "./cache.js";
import { downloadRelease, releasesName } from "./download.js";
import { OpaError } from "./error.js";
import { GO_PACKAGE, goInstall } from "./go-install.js";
import { currentHost, type Host } from "./host.js";
import { OPA_VERSION, requirePinned, versionOf } from "./version.js";

export { OPA_VERSION };

export type FindOpaOptions = Partial<Host>;

let remembered: Promise<string> | undefined;

/** The command that runs the pinned OPA, which is installed first if need be. */
export function findOpa(options?: FindOpaOptions): Promise<string> {
  if (options) return search({ ...currentHost(), ...options });
  remembered ??= search(currentHost()).catch((failure: unknown) => {
    // A long-running process, such as a watch, may try again once the user has mended things.
    remembered = undefined;
    throw failure;
  });
  return remembered;
}

async function search(host: Host): Promise<string> {
  if (host.env.ROLESMITH_OPA) return acceptChosen(host.env.ROLESMITH_OPA, host);
  const cached = cachedOpaPath(host);
  const routes: [name: string, attempt: () => Promise<string>][] = [
    ["opa on the PATH", () => requirePinned("opa", host.env)],
    [cached, () => requirePinned(cached, host.env)],
    [`a download from ${releasesName(host)}`, () => installInCache(host, (file) => download(host, file))],
    [`go install ${GO_PACKAGE}`, () => installInCache(host, (file) => goInstall(host, file))],
  ];
  const tried: string[] = [];
  for (const [name, attempt] of routes) {
    try {
      return await attempt();
    } catch (failure) {
      tried.push(`  - ${name}: ${(failure as Error).message.replaceAll("\n", "\n    ")}`);
    }
  }
  throw new OpaError(
    [
      `Could not find or install OPA ${OPA_VERSION}. Tried:`,
      ...tried,
      `Get it from https://github.com/open-policy-agent/opa/releases/tag/v${OPA_VERSION}, then put it on the PATH or set ROLESMITH_OPA to its path.`,
      "Or install Go, set ROLESMITH_OPA_MIRROR to a mirror of the releases, or set ROLESMITH_CACHE to a folder you can write to.",
    ].join("\n"),
  );
}

/** Says why it failed at once: the next route may succeed, and a bad checksum should not pass unseen. */
async function download(host: Host, file: string): Promise<void> {
  try {
    await downloadRelease(host, file);
  } catch (failure) {
    host.report(`Could not download OPA: ${(failure as Error).message}`);
    throw failure;
  }
}

/** An explicit choice is never quietly replaced with another binary. */
async function acceptChosen(chosen: string, host: Host): Promise<string> {
  // OPA is run from other folders, where a relative path would miss. A bare name is for the PATH.
  const binary = basename(chosen) === chosen ? chosen : resolve(chosen);
  const version = await versionOf(binary, host.env).catch((failure: Error) => {
    throw new OpaError(`ROLESMITH_OPA is ${chosen}: ${failure.message}. Set it to an OPA binary, or unset it.`);
  });
  if (version !== OPA_VERSION) {
    host.report(`Warning: ROLESMITH_OPA is OPA ${version}, not ${OPA_VERSION}, so what it builds may differ.`);
  }
  return binary;
}
