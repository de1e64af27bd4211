import { createHash } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "fflate";
import { type Model, packageName } from "../model/model.js";
import { modelText } from "../model/pack.js";
import { generateRego, type RegoOutput } from "../rego/index.js";
import { tarOf } from "./archive.js";
import { clientFiles } from "./client.js";
import { Scratch, type Texts } from "./scratch.js";

export interface Build {
  readonly model: Model;
  /** Everything that belongs in the policy's output folder, by file name. */
  readonly files: ReadonlyMap<string, string | Uint8Array>;
  readonly wasm: Uint8Array;
  readonly bundle: Uint8Array;
}

const LONGEST_FOLDER = 64;

/**
 * Compiles a valid Model, in memory. The same Model gives the same bytes. The Rego is formatted once, and that one text
 * goes into the files, the bundle and the WASM.
 */
export async function compile(model: Model, rego: RegoOutput = generateRego(model)): Promise<Build> {
  const scratch = new Scratch(model, await mkdtemp(join(tmpdir(), "rolesmith-build-")));
  try {
    const [sources, wasmSources] = await scratch.format(rego);
    const bundle = bundleOf(packageName(model.name), sources, rego.data);
    // The bundle and the WASM are apart: an OPA without a WASM engine refuses a bundle that holds a module.
    const compiling = scratch.wasm(wasmSources, rego.entrypoints);
    // A changed meaning would explain the others' failures, so it is reported first.
    for (const step of await Promise.allSettled([scratch.proveFormatting(), scratch.proveBundle(bundle), compiling]))
      if (step.status === "rejected") throw step.reason;
    const wasm = await compiling;
    const files = new Map<string, string | Uint8Array>([
      ...sources,
      ...(rego.data === undefined ? [] : [["data.json", rego.data] as const]),
      ["model.json", modelText(model)],
      ["bundle.tar.gz", bundle],
      ["policy.wasm", wasm],
      ...clientFiles(model, wasm),
    ]);
    return { model, files, wasm, bundle };
  } finally {
    await rm(scratch.path, { recursive: true, force: true });
  }
}

/** Not by `opa build`, which would format the text again. Node's own gzip gives other bytes on other processors. */
function bundleOf(root: string, sources: Texts, data = "{}\n"): Uint8Array {
  // Its own root and folder let the bundle share an OPA with others, and leave the facts outside it.
  const folder = root.length <= LONGEST_FOLDER ? root : createHash("sha256").update(root).digest("hex");
  const files = [...sources].sort(([a], [b]) => (a < b ? -1 : 1));
  const archive = tarOf([
    ["/data.json", data],
    ...files.map(([name, text]) => [`/${folder}/${name}`, text] as const),
    ["/.manifest", `${JSON.stringify({ revision: "", roots: [root], rego_version: 1 })}\n`],
  ]);
  return gzipSync(archive, { mtime: 0 });
}
