import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileError } from "../files/file-errors.js";
import { DiagnosticError, error } from "../model/diagnostic.js";
import type { Build } from "./compile.js";
import { type Contents, contentsOf, LIBRARY } from "./ownership.js";

type Output = Pick<Build, "files">;

/**
 * Swaps the folder for a new one, so that a reader never sees files from two builds, or half a file. What no build wrote
 * moves over. Nothing here waits, so a signal cannot stop it halfway.
 */
export async function writeBuild(build: Output, directory: string): Promise<void> {
  try {
    const contents = contentsOf(directory, build.files);
    const inTheWay = contents.others.filter((name) => build.files.has(name) || name === LIBRARY);
    if (inTheWay.length > 0) {
      const message = `${directory} holds ${inTheWay.join(", ")}, which a build did not write and would overwrite.`;
      const hint = "Rename or delete that, or choose another --out.";
      throw new DiagnosticError([error("foreign-output", undefined, message, hint)]);
    }
    if (staleIn(directory, build).length === 0) return;
    replace(fs.existsSync(directory) ? fs.realpathSync(directory) : directory, build, contents);
  } catch (failure) {
    throw failure instanceof DiagnosticError ? failure : fileError("write", directory, failure);
  }
}

/** The files that are missing from the folder, differ from this build, or are left over from another. */
export async function staleFiles(build: Output, directory: string): Promise<string[]> {
  try {
    return staleIn(directory, build);
  } catch (failure) {
    throw fileError("read", directory, failure);
  }
}

function staleIn(directory: string, { files }: Output): string[] {
  const { built } = contentsOf(directory, files);
  const isFresh = (name: string): boolean => {
    const content = files.get(name);
    if (content === undefined || !built.includes(name)) return false;
    const found = fs.readFileSync(join(directory, name));
    // Git may have given a text file Windows' line ends.
    return typeof content === "string" ? found.toString().replaceAll("\r\n", "\n") === content : found.equals(content);
  };
  return [...new Set([...built, ...files.keys()])].filter((name) => !isFresh(name)).sort();
}

function replace(directory: string, { files }: Output, { built, others }: Contents): void {
  const staging = join(dirname(directory), `.${basename(directory)}-${randomUUID()}`);
  const retired = `${staging}-old`;
  const exists = fs.existsSync(directory);
  fs.mkdirSync(staging, { recursive: true });
  try {
    if (exists) fs.chmodSync(staging, fs.statSync(directory).mode);
    for (const name of [...files.keys(), ...others]) fs.mkdirSync(dirname(join(staging, name)), { recursive: true });
    for (const [name, content] of files) fs.writeFileSync(join(staging, name), content);
    renameAll([
      ...(exists ? [[directory, retired] as const] : []),
      ...others.map((name) => [join(retired, name), join(staging, name)] as const),
      [staging, directory],
    ]);
  } catch (failure) {
    discard(staging, files.keys());
    throw failure;
  }
  if (exists) discard(retired, built);
}

/** All or none. */
function renameAll(moves: readonly (readonly [from: string, to: string])[]): void {
  let done = 0;
  try {
    for (const [from, to] of moves) {
      // Where case does not count, Index.ts is in the way of index.ts.
      if (fs.existsSync(to)) throw new Error(`${basename(to)} has the name of a file of the build`);
      fs.renameSync(from, to);
      done++;
    }
  } catch (failure) {
    for (const [from, to] of moves.slice(0, done).reverse()) fs.renameSync(to, from);
    throw failure;
  }
}

/** By name and never recursively, so that whatever went wrong, only a build's files can be deleted. */
function discard(directory: string, names: Iterable<string>): void {
  for (const name of names) fs.rmSync(join(directory, name), { force: true });
  if (fs.existsSync(join(directory, LIBRARY))) fs.rmdirSync(join(directory, LIBRARY));
  fs.rmdirSync(directory);
}
