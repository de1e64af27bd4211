import type { Build } from "../../build/compile.js";
import { type BundleFiles, hashableJson, packBundle, type Signer, unpackBundle } from "../../build/sign.js";
import { packageName } from "../../model/model.js";
import { deltaOperations } from "./delta.js";
import type { Journal } from "./journal.js";
import { perState } from "./per-state.js";

/** The policy and its facts share one bundle, so that no sidecar ever pairs one build with another's facts. */
export class Archives {
  readonly #package: string;
  readonly #root: string;
  readonly #policy: BundleFiles;
  readonly snapshot: () => Promise<Uint8Array>;

  constructor(
    private readonly journal: Journal,
    build: Build,
    private readonly signer: Signer | undefined,
  ) {
    this.#package = packageName(build.model.name);
    this.#root = `rolesmith/${this.#package}`;
    this.#policy = new Map([...unpackBundle(build.bundle)].filter(([path]) => path.endsWith(".rego")));
    this.snapshot = perState(journal, () => {
      const facts = Buffer.from(journal.index.json(journal.revision));
      return packBundle(new Map([...this.#policy, this.#manifest(), [`${this.#root}/data.json`, facts]]), signer);
    });
  }

  /** OPA cannot verify a delta, so a server that signs sends none. */
  delta(from: string): Promise<Uint8Array> | undefined {
    const touched = this.signer ? undefined : this.journal.since(from);
    if (!touched) return undefined;
    const data = [
      { op: "upsert", path: "/revision", value: { [this.journal.revision]: true } },
      ...deltaOperations(this.journal.index, touched),
    ].map((operation) => ({ ...operation, path: `/${this.#root}${operation.path}` }));
    return packBundle(new Map([this.#manifest(), ["patch.json", Buffer.from(JSON.stringify({ data }))]]));
  }

  #manifest(): [string, Uint8Array] {
    const manifest = { revision: String(this.journal.revision), roots: [this.#package, this.#root], rego_version: 1 };
    return [".manifest", Buffer.from(hashableJson(manifest))];
  }
}
