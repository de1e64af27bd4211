import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { parseTar } from "nanotar";
import { type Model, packageName } from "../model/model.js";
import { runOpa } from "../opa/run.js";
import { generateRego, type RegoOutput } from "../rego/index.js";
import { clientFiles } from "./client.js";

export interface Build {
  readonly model: Model;
  /** Everything that belongs in the policy's output folder, by file name. */
  readonly files: ReadonlyMap<string, string | Uint8Array>;
  readonly wasm: Uint8Array;
  readonly bundle: Uint8Array;
}

/** Compiles a valid Model, in memory. The same Model gives the same bytes. */
export async function compile(model: Model, rego: RegoOutput = generateRego(model)): Promise<Build> {
  const scratch = await mkdtemp(join(tmpdir(), "rolesmith-build-"));
  // The bundle and the WASM are built apart: an OPA without a WASM engine refuses a bundle that holds a module.
  const bundling = buildBundle(join(scratch, "rego"), packageName(model.name), rego);
  const compiling = buildWasm(join(scratch, "wasm"), rego);
  try {
    const [{ bundle, sources }, wasm] = await Promise.all([bundling, compiling]);
    const files = new Map<string, string | Uint8Array>([
      ...sources,
      ["model.json", `${JSON.stringify(model, null, 1)}\n`],
      ["bundle.tar.gz", bundle],
      ["policy.wasm", wasm],
      ...clientFiles(model, wasm),
    ]);
    return { model, files, wasm, bundle };
  } finally {
    await Promise.allSettled([bundling, compiling]);
    await rm(scratch, { recursive: true, force: true });
  }
}

async function buildBundle(
  cwd: string,
  root: string,
  { files }: RegoOutput,
): Promise<{ bundle: Uint8Array; sources: Map<string, string> }> {
  // Its own root and folder let the bundle share an OPA with others, and leave the facts outside it.
  await writeAll(join(cwd, root), files);
  await writeFile(join(cwd, ".manifest"), JSON.stringify({ roots: [root], rego_version: 1 }));
  // `opa build` formats the Rego that it packs, so the files on disk are taken from the bundle.
  await runOpa(["build", "--bundle", ".", "--output", "../bundle.tar.gz"], { cwd });
  const bundle = await readFile(join(cwd, "../bundle.tar.gz"));
  const packed = unpack(bundle);
  return {
    bundle,
    sources: new Map([...files.keys()].map((file) => [file, new TextDecoder().decode(packed.get(file))])),
  };
}

async function buildWasm(cwd: string, { wasmFiles, entrypoints }: RegoOutput): Promise<Uint8Array> {
  await writeAll(cwd, wasmFiles);
  const flags = entrypoints.flatMap((entrypoint) => ["-e", entrypoint]);
  await runOpa(["build", "--target", "wasm", ...flags, "--output", "../wasm.tar.gz", "."], { cwd });
  return unpack(await readFile(join(cwd, "../wasm.tar.gz"))).get("policy.wasm")!;
}

function unpack(archive: Uint8Array): Map<string, Uint8Array> {
  return new Map(
    parseTar(new Uint8Array(gunzipSync(archive))).map(({ name, data }) => [
      name.split("/").at(-1)!,
      data?.slice() ?? new Uint8Array(),
    ]),
  );
}

export async function writeAll(directory: string, files: ReadonlyMap<string, string | Uint8Array>): Promise<void> {
  await mkdir(directory, { recursive: true });
  await Promise.all([...files].map(([name, content]) => writeFile(join(directory, name), content)));
}
