import { readFile, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Model } from "../model/model.js";
import { OpaRefusal } from "../opa/error.js";
import { runOpa } from "../opa/run.js";
import type { RegoOutput } from "../rego/index.js";
import { unpack, writeAll } from "./archive.js";
import { compilerFault } from "./fault.js";

export type Texts = ReadonlyMap<string, string>;

/**
 * For each text whose syntax tree the formatter changed, the position of each rule that differs. `assign` only records
 * whether a rule's `:= true` was spelt out.
 */
const CHANGED_TREES = `{name: positions |
  some name, texts in input
  [before, after] := [[json.marshal([tree["package"], object.get(tree, "imports", [])]), rules] |
    some text in texts
    tree := rego.parse_module(name, text)
    rules := [replace(json.marshal(rule), \`"assign":true,\`, "") | some rule in tree.rules]
  ]
  before != after
  positions := [position | some position, rule in before[1]; rule != after[1][position]]
}`;

/** The folder in which OPA works on one build. */
export class Scratch {
  /** By file name, which starts with `wasm-` where the WASM's text is not the bundle's. */
  readonly #printed = new Map<string, string>();
  readonly #formatted = new Map<string, string>();

  constructor(
    private readonly model: Model,
    readonly path: string,
  ) {}

  async format({ files, wasmFiles }: RegoOutput): Promise<[sources: Texts, wasmSources: Texts]> {
    const nameOf = (name: string, text: string): string => (files.get(name) === text ? name : `wasm-${name}`);
    for (const [name, text] of [...files, ...wasmFiles]) this.#printed.set(nameOf(name, text), text);
    await writeAll(join(this.path, "format"), this.#printed);
    await this.#run(["fmt", "--write", "."], "format", this.#printed);
    for (const name of this.#printed.keys())
      this.#formatted.set(name, await readFile(join(this.path, "format", name), "utf8"));
    const formatted = (texts: Texts): Texts =>
      new Map([...texts].map(([name, text]) => [name, this.#formatted.get(nameOf(name, text))!]));
    return [formatted(files), formatted(wasmFiles)];
  }

  /** That OPA loads the bundle as a sidecar would, and that formatting changed no meaning, which it is known to do. */
  async prove(bundle: Uint8Array): Promise<void> {
    const pairs = [...this.#printed]
      .map(([name, text]) => [name, [text, this.#formatted.get(name)!]] as const)
      .filter(([, [before, after]]) => before !== after);
    await writeFile(join(this.path, "bundle.tar.gz"), bundle);
    await writeFile(join(this.path, "texts.json"), JSON.stringify(Object.fromEntries(pairs)));
    const flags = ["--bundle", "bundle.tar.gz", "--input", "texts.json", "--format", "raw", "--strict-builtin-errors"];
    const answer = await this.#run(["eval", ...flags, CHANGED_TREES], ".", this.#formatted);
    for (const [name, [position]] of Object.entries(JSON.parse(answer) as Record<string, number[]>)) {
      const text = this.#formatted.get(name)!;
      const line = position === undefined ? undefined : startsOfRules(text)[position];
      throw compilerFault(this.model, `formatting changed the meaning of ${name}`, line ? { text, line } : undefined);
    }
  }

  async wasm(sources: Texts, entrypoints: readonly string[]): Promise<Uint8Array> {
    await writeAll(join(this.path, "wasm"), sources);
    const flags = entrypoints.flatMap((entrypoint) => ["-e", entrypoint]);
    await this.#run(["build", "--target", "wasm", ...flags, "--output", "../wasm.tar.gz", "."], "wasm", sources);
    return unpack(await readFile(join(this.path, "wasm.tar.gz"))).get("policy.wasm")!;
  }

  async #run(args: readonly string[], folder: string, texts: Texts): Promise<string> {
    try {
      return await runOpa(args, { cwd: join(this.path, folder) });
    } catch (failure) {
      if (!(failure instanceof OpaRefusal)) throw failure;
      const [, path = "", line, reason] = /(\S+\.rego):(\d+): (.*)/.exec(failure.output) ?? [];
      const text = texts.get(basename(path));
      if (text === undefined)
        throw compilerFault(this.model, `OPA refuses its Rego (${failure.output.split("\n")[0]})`);
      const what = `OPA refuses line ${line} of ${basename(path)} (${reason})`;
      throw compilerFault(this.model, what, { text, line: Number(line) });
    }
  }
}

/** In formatted Rego, only the first line of a rule starts with a name, apart from the package and the imports. */
function startsOfRules(text: string): number[] {
  return text.split("\n").flatMap((line, index) => (/^(?!package |import )[a-z]/.test(line) ? index + 1 : []));
}
