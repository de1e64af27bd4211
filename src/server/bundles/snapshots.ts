import type { Build } from "../../build/compile.js";
import { hashableJson, packBundle, type Signer, unpackBundle } from "../../build/sign.js";
import { packageName } from "../../model/model.js";
import type { Journal } from "./journal.js";
import { perState } from "./per-state.js";

/**
 * The policy and its facts share one bundle, so that no sidecar ever pairs one build with another's facts.
 *
 * It is never a delta. To apply one, OPA 1.22 recompiles on the compiler that running queries use, and they then
 * answer wrongly. OPA also cannot verify or persist a delta.
 */
export function snapshots(journal: Journal, build: Build, signer: Signer | undefined): () => Promise<Uint8Array> {
  const name = packageName(build.model.name);
  const root = `rolesmith/${name}`;
  const policy = [...unpackBundle(build.bundle)].filter(([path]) => path.endsWith(".rego"));
  return perState(journal, () => {
    const manifest = { revision: String(journal.revision), roots: [name, root], rego_version: 1 };
    const files = new Map(policy)
      .set(".manifest", Buffer.from(hashableJson(manifest)))
      .set(`${root}/data.json`, Buffer.from(journal.index.json(journal.revision)));
    return packBundle(files, signer);
  });
}
