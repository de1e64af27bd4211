import { existsSync, mkdtempSync, realpathSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative, resolve } from "node:path";
import { execa } from "execa";
import { readModelFile } from "../files/model-file.js";
import { DiagnosticError } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { quote } from "../model/suggest.js";
import { loadPolicies, policyFolders } from "./policies.js";
import { refusal, type Report } from "./report.js";

/** A policy, a `model.json`, or either at a git revision: `meshagent@main` or `main:policies/meshagent`. */
export async function modelOfSide(given: string, report: Report): Promise<Model | undefined> {
  const [, path, revision] = /^(.*?[^/])@(.+)$/.exec(given) ?? [];
  const [, gitRevision, gitPath] = /^([^:]{2,}):(.+)$/.exec(given) ?? [];
  if (!existsSync(given) && (revision ?? gitRevision)) return modelAt(path ?? gitPath!, revision ?? gitRevision!);
  const built = modelFileIn(given);
  return built ? readModelFile(built) : (await loadPolicies(await policyFolders([given], report), report))[0]?.model;
}

function modelFileIn(path: string): string | undefined {
  if (path.endsWith(".json")) return path;
  return existsSync(join(path, "model.json")) && !existsSync(join(path, "policy.ts"))
    ? join(path, "model.json")
    : undefined;
}

/** The whole revision is checked out, since a policy may import from outside its folder. The work tree is not touched. */
async function modelAt(path: string, revision: string): Promise<Model> {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "rolesmith-git-")));
  const git = async (cwd: string, ...args: string[]): Promise<string> => {
    const result = await execa("git", args, { cwd, env: { GIT_INDEX_FILE: join(scratch, "index") }, reject: false });
    if (!result.failed) return result.stdout;
    throw refusal(
      "git",
      `Cannot read ${quote(path)} at ${quote(revision)}: ${result.stderr?.split("\n")[0] || "git did not run"}`,
      "In CI, fetch that revision first.",
    );
  };
  try {
    let nearest = resolve(path);
    while (!statSync(nearest, { throwIfNoEntry: false })?.isDirectory()) nearest = dirname(nearest);
    const root = await git(nearest, "rev-parse", "--show-toplevel");
    await git(root, "read-tree", await git(root, "rev-parse", "--verify", "--end-of-options", `${revision}^{tree}`));
    await git(root, "checkout-index", "--all", `--prefix=${scratch}/tree/`);
    const inTree = (wanted: string): string =>
      join(scratch, "tree", relative(root, join(realpathSync(nearest), relative(nearest, resolve(wanted)))));
    const candidates = [
      ...(basename(path) === path ? [join("policies", path)] : []),
      basename(path) === "policy.ts" ? dirname(path) : path,
    ].map(inTree);
    const folder = candidates.find((candidate) => existsSync(join(candidate, "policy.ts")));
    if (folder) return (await import("../loader/index.js")).loadPolicy(folder).model;
    const built = modelFileIn(candidates.at(-1)!);
    if (built && existsSync(built)) return readModelFile(built);
    throw refusal("unknown-policy", `There is no policy ${quote(path)} at ${quote(revision)}.`);
  } catch (failure) {
    if (!(failure instanceof DiagnosticError)) throw failure;
    throw new DiagnosticError(
      failure.diagnostics.map((found) =>
        found.at
          ? { ...found, at: { ...found.at, file: found.at.file.replace(`${scratch}/tree/`, `${revision}:`) } }
          : found,
      ),
    );
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
