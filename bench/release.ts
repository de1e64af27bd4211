import { resolve } from "node:path";
import { execa } from "execa";
import { inScratch } from "./sections/building.js";

export const RELEASE = "ac23728";

/** Gives the work a folder with the last release in it. That is inside the project, so that it finds the packages. */
export function withRelease<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  return inScratch(async (folder) => {
    await execa("git", ["archive", RELEASE, "src", "generated", "package.json"]).pipe("tar", ["-xC", folder]);
    return work(resolve(folder));
  });
}
