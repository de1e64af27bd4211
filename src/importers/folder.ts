import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { fileError } from "../files/file-errors.js";
import { readText } from "../files/text.js";
import { writeFileAtomically } from "../files/write.js";
import { loadPolicy } from "../loader/index.js";
import { DiagnosticError, error } from "../model/diagnostic.js";
import { type Model, MODEL_FORMAT } from "../model/model.js";
import { declarationErrors } from "../model/validate/declarations.js";

export interface ImportOptions {
  /** The policy folder to write. */
  readonly out: string;
  /** The policy's name. The default comes from the folder's. */
  readonly name?: string;
  readonly force?: boolean;
}

/** The first line of each facts and case file, by which a later import knows the ones that it replaces. */
export const HEADING = "# Written by rolesmith import.";

export function slug(text: string): string {
  const words = text.toLowerCase().match(/[a-z0-9_]+/g) ?? [];
  return words.join("-").slice(0, 60).replace(/-$/, "");
}

export function policyName({ name, out }: ImportOptions): string {
  const errorsOf = (name: string) => declarationErrors({ format: MODEL_FORMAT, name, types: [] });
  if (name !== undefined && errorsOf(name).length > 0) throw new DiagnosticError(errorsOf(name));
  const wish = slug(basename(resolve(out)));
  return name ?? [wish, `${wish}-policy`].find((name) => errorsOf(name).length === 0) ?? slug(`policy-${wish}`);
}

/** Refuses a folder that an import may not write to. */
export function checkFolder({ out, force }: ImportOptions): void {
  if (force || namesIn(out).length === 0) return;
  const hint = "Choose another --out, or pass --force to replace the files that an import writes.";
  throw new DiagnosticError([error("folder-not-empty", undefined, `${out} is not empty.`, hint)]);
}

/** Loads a policy's files in a scratch folder, so that a faulty one never reaches the user's. */
export function proveSources(files: ReadonlyMap<string, string>): Model {
  const scratch = mkdtempSync(join(tmpdir(), "rolesmith-import-"));
  try {
    for (const [name, text] of files) writeFileAtomically(join(scratch, name), text);
    return loadPolicy(scratch).model;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Writes the files, and returns the case files of an earlier import that it removed. Other files stay. */
export function writeFolder(out: string, files: ReadonlyMap<string, string>): string[] {
  const isFile = (name: string): boolean => statSync(join(out, name), { throwIfNoEntry: false })?.isFile() ?? false;
  const present = namesIn(out);
  const blocked = present.find((name) => files.has(name) && !isFile(name));
  if (blocked !== undefined) throw fileError("write", join(out, blocked), { code: "EISDIR" });
  const stale = present.filter(
    (name) =>
      name.endsWith(".cases.yaml") && !files.has(name) && isFile(name) && readText(join(out, name)).startsWith(HEADING),
  );
  const before = new Map(present.filter((name) => files.has(name)).map((name) => [name, readText(join(out, name))]));
  const made = makeFolder(out);
  const written: string[] = [];
  try {
    for (const [name, text] of files) {
      writeFileAtomically(join(out, name), text);
      written.push(name);
    }
  } catch (failure) {
    for (const name of written) {
      if (before.has(name)) writeFileAtomically(join(out, name), before.get(name)!);
      else rmSync(join(out, name));
    }
    if (made !== undefined) rmSync(made, { recursive: true });
    throw failure;
  }
  for (const name of stale) rmSync(join(out, name));
  return stale;
}

/** The first folder that had to be made, if any. */
function makeFolder(path: string): string | undefined {
  try {
    return mkdirSync(path, { recursive: true });
  } catch (failure) {
    throw fileError("write", path, failure);
  }
}

function namesIn(folder: string): string[] {
  try {
    return existsSync(folder) ? readdirSync(folder).filter((name) => name !== ".DS_Store") : [];
  } catch (failure) {
    throw fileError("write", folder, failure);
  }
}
