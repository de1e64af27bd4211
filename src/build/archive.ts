import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { createTar, parseTar } from "nanotar";

const LONGEST_PATH = 100;

export function tarOf(files: readonly (readonly [path: string, content: string | Uint8Array])[]): Uint8Array {
  // The tar writer would cut such a path short, and OPA would then skip the file.
  const tooLong = files.find(([path]) => Buffer.byteLength(path) > LONGEST_PATH);
  if (tooLong) throw new Error(`The path ${tooLong[0]} is too long for a bundle. Shorten the policy's name.`);
  return createTar(files.map(([name, data]) => ({ name, data, attrs: { mtime: 0 } })));
}

/** The files of a `.tar.gz`, by their paths with no leading slash. */
export function unpack(archive: Uint8Array): Map<string, Uint8Array> {
  return new Map(
    parseTar(new Uint8Array(gunzipSync(archive))).map(({ name, data }) => [
      name.replace(/^\//, ""),
      data?.slice() ?? new Uint8Array(),
    ]),
  );
}

export async function writeAll(directory: string, files: ReadonlyMap<string, string | Uint8Array>): Promise<void> {
  const folders = new Set([directory, ...[...files.keys()].map((name) => dirname(join(directory, name)))]);
  for (const folder of folders) await mkdir(folder, { recursive: true });
  await Promise.all([...files].map(([name, content]) => writeFile(join(directory, name), content)));
}
