import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { LIMITS } from "../model/limits.js";
import { decode } from "./encoding.js";
import { fileError, tooLarge } from "./file-errors.js";

const STDIN = 0;
const FIRST_BYTES = 64 * 1024;
const RETRY_MS = 10;
const GZIP = Buffer.from([0x1f, 0x8b]);

/** A file's text, or stdin's for "-", as if it had been saved as UTF-8 with `\n` line ends. A `.gz` is unpacked. */
export function readText(path: string, limitBytes: number = LIMITS.textFileBytes): string {
  const name = displayName(path);
  let bytes: Buffer | undefined;
  try {
    bytes = path === "-" ? readWithin(STDIN, limitBytes) : readFileWithin(path, limitBytes);
    if (bytes && /\.gz$/i.test(path) && GZIP.equals(bytes.subarray(0, GZIP.length)))
      bytes = unpackWithin(bytes, limitBytes);
  } catch (failure) {
    throw fileError("read", name, failure);
  }
  if (bytes === undefined) throw tooLarge(name, limitBytes);
  return decode(bytes, name);
}

export function displayName(path: string): string {
  return path === "-" ? "<stdin>" : path;
}

function unpackWithin(packed: Buffer, limitBytes: number): Buffer | undefined {
  try {
    return gunzipSync(packed, { maxOutputLength: limitBytes });
  } catch (failure) {
    if (failure instanceof RangeError) return undefined;
    throw new Error(`its gzip data is damaged (${(failure as Error).message})`, { cause: failure });
  }
}

function readFileWithin(path: string, limitBytes: number): Buffer | undefined {
  const descriptor = openSync(path, "r");
  try {
    return readWithin(descriptor, limitBytes);
  } finally {
    closeSync(descriptor);
  }
}

/** Undefined past the limit. A pipe has no size and a file may grow, so bytes are also counted as they come. */
function readWithin(descriptor: number, limitBytes: number): Buffer | undefined {
  const stats = fstatSync(descriptor);
  if (stats.isFile() && stats.size > limitBytes) return undefined;
  let buffer = Buffer.allocUnsafe(Math.min(Math.max(stats.size, FIRST_BYTES), limitBytes) + 1);
  let filled = 0;
  while (filled <= limitBytes) {
    if (filled === buffer.length) buffer = Buffer.concat([buffer], Math.min(2 * filled, limitBytes + 1));
    const count = readSome(descriptor, buffer.subarray(filled));
    if (count === 0) return buffer.subarray(0, filled);
    filled += count;
  }
  return undefined;
}

function readSome(descriptor: number, into: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, into);
    } catch (failure) {
      const { code } = failure as NodeJS.ErrnoException;
      // Windows ends a pipe with an error, and a non-blocking stdin gives one while its writer is slow.
      if (code === "EOF") return 0;
      if (code !== "EAGAIN") throw failure;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}
