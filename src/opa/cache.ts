import { mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import type { Host } from "./host.js";
import { OPA_VERSION, requirePinned } from "./version.js";

type Place = Pick<Host, "env" | "platform">;

export function cachedOpaPath(place: Place): string {
  return join(cacheFolder(place), `opa-${OPA_VERSION}`, place.platform === "win32" ? "opa.exe" : "opa");
}

function cacheFolder({ env, platform }: Place): string {
  if (env.ROLESMITH_CACHE) return resolve(env.ROLESMITH_CACHE);
  // The XDG specification says to ignore a relative path.
  if (env.XDG_CACHE_HOME && isAbsolute(env.XDG_CACHE_HOME)) return join(env.XDG_CACHE_HOME, "rolesmith");
  if (platform === "win32") return join(env.LOCALAPPDATA || join(homedir(), "AppData", "Local"), "rolesmith", "Cache");
  return join(env.HOME || homedir(), platform === "darwin" ? "Library/Caches" : ".cache", "rolesmith");
}

/**
 * Has `produce` write the binary in a private folder, proves that it runs, then renames it into the cache.
 * Nobody sees half a file, and processes that race each install a whole one, so there is no lock to go stale.
 */
export async function installInCache(host: Host, produce: (file: string) => Promise<void>): Promise<string> {
  const target = cachedOpaPath(host);
  await mkdir(dirname(target), { recursive: true });
  const staging = await mkdtemp(join(dirname(target), ".install-"));
  try {
    const staged = join(staging, basename(target));
    await produce(staged);
    await requirePinned(staged, host.env).catch((failure: Error) => {
      throw new Error(`the binary it gave: ${failure.message}`);
    });
    // Windows cannot replace a binary that the winner of a race is already running. That one will do.
    await rename(staged, target).catch((failure: unknown) =>
      requirePinned(target, host.env).catch(() => Promise.reject(failure)),
    );
    host.report(`Installed OPA ${OPA_VERSION} at ${target}`);
    return target;
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}
