import { DiagnosticError, error } from "../model/diagnostic.js";

const DENIED = ["permission is denied", "Check its owner and its permissions."] as const;

const REASONS: Readonly<Record<string, readonly [reason: string, hint: string]>> = {
  ENOENT: ["there is no such file", "Check the path."],
  EISDIR: ["it is a folder", "Name a file."],
  ENOTDIR: ["part of that path is a file, not a folder", "Check the path."],
  ELOOP: ["its symbolic links form a loop", "Check the path."],
  EACCES: DENIED,
  EPERM: DENIED,
  EROFS: ["the disk is read-only", "Choose another place."],
  ENOSPC: ["the disk is full", "Free some space."],
};

/** Puts a failed system call in plain words. */
export function fileError(action: "read" | "write", file: string, failure: unknown): DiagnosticError {
  const { code = "", message } = failure as NodeJS.ErrnoException;
  const [reason, hint] = REASONS[code] ?? [message];
  return new DiagnosticError([error(`cannot-${action}`, undefined, `Cannot ${action} ${file}: ${reason}.`, hint)]);
}

export function tooLarge(file: string, limitBytes: number, hint = "Split it into smaller files."): DiagnosticError {
  const mebibytes = limitBytes / 2 ** 20;
  const limit = Number.isInteger(mebibytes) ? `${mebibytes} MiB` : `${limitBytes} bytes`;
  return new DiagnosticError([error("file-too-large", undefined, `${file} is over the limit of ${limit}.`, hint)]);
}
