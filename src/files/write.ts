import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { fileError } from "./file-errors.js";

/** Readers see the old content or the new, never a part. Makes missing folders, and keeps a file's mode and links to it. */
export function writeFileAtomically(path: string, content: string | Uint8Array): void {
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (existing === undefined) {
      fs.mkdirSync(dirname(path), { recursive: true });
      replace(path, content);
    } else if (existing.isFile()) {
      // A rename would replace even a read-only file.
      fs.accessSync(path, fs.constants.W_OK);
      replace(fs.realpathSync(path), content, existing.mode);
    } else {
      // A pipe or a device is to be written to, not replaced.
      fs.writeFileSync(path, content);
    }
  } catch (failure) {
    throw fileError("write", path, failure);
  }
}

function replace(target: string, content: string | Uint8Array, mode?: number): void {
  // Beside the target, since a rename is atomic only within one file system.
  const staged = join(dirname(target), `.rolesmith-${randomUUID()}.tmp`);
  try {
    fs.writeFileSync(staged, content, { flag: "wx", mode, flush: true });
    // The umask may have narrowed the mode.
    if (mode !== undefined) fs.chmodSync(staged, mode);
    fs.renameSync(staged, target);
  } finally {
    fs.rmSync(staged, { force: true });
  }
}
