import type { Build } from "../../build/compile.js";
import { hashableJson, packBundle, type Signer, unpackBundle } from "../../build/sign.js";
import { packageName } from "../../model/model.js";
import { indexJson } from "./index-json.js";
import type { Journal } from "./journal.js";
import { perState } from "./per-state.js";

type Files = Map<string, Uint8Array>;

const DATA = "data.json";

/** The policy's files in a bundle. One from an earlier Rolesmith would pass over strays, so it is made again from the Model. */
export async function regoOf({ model, bundle }: Pick<Build, "model" | "bundle">): Promise<Files> {
  const given = unpackBundle(bundle);
  const rego = new Map([...given].filter(([path]) => path.endsWith(".rego")));
  const folder = folderOf(rego);
  if (rego.has(`${folder}lib/endpoints.rego`)) return withData(rego, Buffer.from(given.get(DATA) ?? "{}").toString());
  const { generateRego } = await import("../../rego/index.js");
  const { files, data = "{}" } = generateRego(model);
  return withData(new Map([...files].map(([name, text]) => [folder + name, Buffer.from(text)])), data);
}

/** A large policy's tables. */
function withData(rego: Files, json: string): Files {
  return json.trim() === "{}" ? rego : rego.set(DATA, Buffer.from(hashableJson(JSON.parse(json))));
}

function folderOf(rego: Files): string {
  return [...rego.keys()][0]!.replace(/\/.*/, "/");
}

function manifestOf(revision: string, roots: readonly string[]): Uint8Array {
  return Buffer.from(hashableJson({ revision, roots, rego_version: 1 }));
}

/**
 * The policy and its facts share one bundle, so that no sidecar ever pairs one build with another's facts.
 *
 * It is never a delta. To apply one, OPA 1.22 recompiles on the compiler that running queries use, and they then
 * answer wrongly. OPA also cannot verify or persist a delta.
 */
export function wholeBundles(journal: Journal, rego: Files, signer: Signer | undefined): () => Promise<Uint8Array> {
  const { replica } = journal;
  const name = packageName(replica.catalog.model.name);
  const root = `rolesmith/${name}`;
  return perState(journal, () => {
    const files = new Map(rego)
      .set(".manifest", manifestOf(String(replica.revision), [name, root]))
      .set(`${root}/data.json`, Buffer.from(indexJson(replica.state, replica.revision)));
    return packBundle(files, signer);
  });
}

/** The policy alone. It answers nothing until a follower has brought the facts, since a lost one may be a ban. */
export function policyBundle(policy: string, rego: Files, revision: string, signer?: Signer): Promise<Uint8Array> {
  const name = packageName(policy);
  const delivery = `package ${name}.delivery\n\nby_follower := true\n\nbuild := "${revision}"\n`;
  const files = new Map(rego)
    .set(".manifest", manifestOf(revision, [name]))
    .set(`${folderOf(rego)}delivery.rego`, Buffer.from(delivery));
  return packBundle(files, signer);
}
