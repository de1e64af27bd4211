import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { execa } from "execa";

export const RELEASE = "ac23728";

/** Gives the work a folder with the last release in it. That is inside the project, so that it finds the packages. */
export async function withRelease<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  mkdirSync(".tmp", { recursive: true });
  const folder = resolve(mkdtempSync(".tmp/release-"));
  try {
    await execa("git", ["archive", RELEASE, "src", "generated", "package.json"]).pipe("tar", ["-xC", folder]);
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
