import { existsSync, mkdtempSync, realpathSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative, resolve } from "node:path";
import { execa } from "execa";
import { readModelFile } from "../files/model-file.js";
import { DiagnosticError, warning } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { quote } from "../model/suggest.js";
import { Checkout, type Git } from "./checkout.js";
import { loadPolicies, policyFolders } from "./policies.js";
import { refusal, type Report } from "./report.js";

const NOT_FOUND =
  "A revision has today's installed packages, and no build of a workspace package that has changed. " +
  "Export that package's source, or compare with a model.json built at that revision.";

/** A policy, a `model.json`, or either at a git revision: `meshagent@main` or `main:policies/meshagent`. */
export async function modelOfSide(given: string, report: Report): Promise<Model | undefined> {
  const [, path, revision] = /^(.*?[^/])@(.+)$/.exec(given) ?? [];
  const [, gitRevision, gitPath] = /^([^:]{2,}):(.+)$/.exec(given) ?? [];
  if (!existsSync(given) && (revision ?? gitRevision))
    return modelAt(path ?? gitPath!, revision ?? gitRevision!, report);
  const built = modelFileIn(given);
  return built ? readModelFile(built) : (await loadPolicies(await policyFolders([given], report), report))[0]?.model;
}

function modelFileIn(path: string): string | undefined {
  if (path.endsWith(".json")) return path;
  return existsSync(join(path, "model.json")) && !existsSync(join(path, "policy.ts"))
    ? join(path, "model.json")
    : undefined;
}

/** The whole revision is checked out, since a policy may import from outside its folder. */
async function modelAt(path: string, revision: string, report: Report): Promise<Model> {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "rolesmith-git-")));
  const git: Git = async (cwd, ...args) => {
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
    const checkout = await Checkout.of(root, revision, scratch, git);
    const inTree = (wanted: string): string =>
      join(checkout.tree, relative(root, join(realpathSync(nearest), relative(nearest, resolve(wanted)))));
    const candidates = [
      ...(basename(path) === path ? [join("policies", path)] : []),
      basename(path) === "policy.ts" ? dirname(path) : path,
    ].map(inTree);
    const folder = candidates.find((candidate) => existsSync(join(candidate, "policy.ts")));
    if (folder) {
      await checkout.lendIgnored(folder, git);
      const { model, sourceFiles, importedFiles } = (await import("../loader/index.js")).loadPolicy(folder);
      const hint = "A change in it does not show. To be sure, compare with a model.json built at that revision.";
      for (const file of checkout.borrowed([...sourceFiles, ...importedFiles]))
        report.diagnose([
          warning("not-in-git", undefined, `${file} is not in ${quote(revision)}, so today's is used.`, hint),
        ]);
      return model;
    }
    const built = modelFileIn(candidates.at(-1)!);
    if (built && existsSync(built)) return readModelFile(built);
    throw refusal("unknown-policy", `There is no policy ${quote(path)} at ${quote(revision)}.`);
  } catch (failure) {
    if (!(failure instanceof DiagnosticError)) throw failure;
    const named = (text: string): string => text.replaceAll(`${scratch}/tree/`, `${revision}:`);
    throw new DiagnosticError(
      failure.diagnostics.map(({ at, message, hint, ...rest }) => ({
        ...rest,
        message: named(message),
        hint: hint ?? (message.includes("Cannot find module") ? NOT_FOUND : undefined),
        at: at && { ...at, file: named(at.file) },
      })),
    );
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
