import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { GOOGLE_IAM } from "../files/shipped.js";
import type { LoadedPolicy } from "../loader/index.js";
import type { Span } from "../model/model.js";
import { quote, suggest } from "../model/suggest.js";
import { refusal, type Report } from "./report.js";

const POLICIES = "policies";
const POLICY_FILE = "policy.ts";

/** Those that fail to load are reported and left out. */
export async function loadPolicies(folders: readonly string[], report: Report): Promise<LoadedPolicy[]> {
  if (folders.length === 0) return [];
  const { loadPolicy } = await import("../loader/index.js");
  return report.each(folders, (folder) => {
    report.progress(`reading ${basename(folder)}`);
    const policy = loadPolicy(folder);
    report.diagnose(policy.warnings);
    return policy;
  });
}

/** The folders of the policies given, or of all under policies/. Each comes once, however many ways it was named. */
export async function policyFolders(given: readonly string[], report: Report): Promise<string[]> {
  const names = given.length > 0 ? given : policyNames();
  if (names.length === 0) {
    const hint = `Create ${POLICIES}/<name>/${POLICY_FILE}, or give the path of a policy folder.`;
    throw refusal("no-policies", `There is no policy under ${resolve(POLICIES)}.`, hint);
  }
  return [...new Set(await report.each(names, policyFolder))];
}

/** The folder with the policy.ts that a name or a path stands for. */
export function sourceFolder(given: string): string | undefined {
  const path = basename(given) === POLICY_FILE ? dirname(given) : given;
  const candidates = basename(given) === given ? [join(POLICIES, given), path] : [path];
  return given === "" ? undefined : candidates.find(isPolicyFolder);
}

function policyFolder(given: string): string {
  const folder = sourceFolder(given);
  if (folder !== undefined) return realpathSync(folder);
  if (given === GOOGLE_IAM.name) return realpathSync(GOOGLE_IAM.folder);
  const names = policyNames();
  const hint =
    basename(given) === given && names.length > 0
      ? suggest(given, names)
      : `Give a name under ${POLICIES}/, or the path of a folder that holds ${POLICY_FILE}.`;
  throw refusal("unknown-policy", `There is no policy ${quote(given)}.`, hint);
}

function policyNames(): string[] {
  const names = statSync(POLICIES, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(POLICIES) : [];
  return names.filter((name) => isPolicyFolder(join(POLICIES, name))).sort();
}

function isPolicyFolder(folder: string): boolean {
  return existsSync(join(folder, POLICY_FILE));
}

/** A Model's spans are relative to its policy's folder. */
export function spanIn(folder: string, at: Span | undefined): Span | undefined {
  return at && { ...at, file: resolve(folder, at.file) };
}

export async function watchPolicies(
  folders: readonly string[],
  report: Report,
  otherFiles?: readonly string[],
): Promise<void> {
  if (!report.failed) await (await import("./watch.js")).watchAndRerun(folders, otherFiles);
}
