import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Model } from "../model/model.js";
import { OpaRefusal } from "../opa/error.js";
import { runOpa } from "../opa/run.js";
import type { RegoOutput } from "../rego/index.js";
import { unpack, writeAll } from "./archive.js";
import { compilerFault } from "./fault.js";

export type Texts = ReadonlyMap<string, string>;

interface Tree {
  readonly imports: readonly unknown[];
  readonly rules: readonly unknown[];
}

/** The folder in which OPA works on one build. */
export class Scratch {
  /** By file name. */
  readonly #printed = new Map<string, string>();
  readonly #formatted = new Map<string, string>();

  constructor(
    private readonly model: Model,
    readonly path: string,
  ) {}

  /** Nobody reads what only the WASM has, so that is left as it was printed. */
  async format({ files, wasmFiles }: RegoOutput): Promise<[sources: Texts, wasmSources: Texts]> {
    for (const [name, text] of files) this.#printed.set(name, text);
    await writeAll(join(this.path, "format"), this.#printed);
    await this.#run(["fmt", "--write", "."], "format", this.#printed);
    for (const name of files.keys()) this.#formatted.set(name, await readFile(join(this.path, "format", name), "utf8"));
    const shared = (name: string, text: string): string =>
      files.get(name) === text ? this.#formatted.get(name)! : text;
    return [this.#formatted, new Map([...wasmFiles].map(([name, text]) => [name, shared(name, text)]))];
  }

  /** `opa fmt` is known to change some meanings, as by dropping brackets. */
  async proveFormatting(): Promise<void> {
    const unindented = (texts: Texts, name: string): string => texts.get(name)!.replace(/^\t+/gm, "");
    const names = [...this.#printed.keys()].filter(
      (name) => unindented(this.#printed, name) !== unindented(this.#formatted, name),
    );
    const [printed, formatted] = [this.#printed, this.#formatted].map(
      (texts) => new Map(names.map((name) => [name, texts.get(name)!])),
    );
    const [before, after] = await Promise.all([this.#parse("printed", printed!), this.#parse("formatted", formatted!)]);
    if (isSame(before, after)) return;
    const starts = [...formatted!].flatMap(([name, text]) => startsOfRules(text).map((line) => ({ name, text, line })));
    const place = starts[before.rules.findIndex((rule, position) => !isSame(rule, after.rules[position]))];
    throw compilerFault(this.model, `formatting changed the meaning of ${place?.name ?? "its Rego"}`, place);
  }

  /** Loads the bundle as a sidecar does. */
  async proveBundle(bundle: Uint8Array): Promise<void> {
    await writeFile(join(this.path, "bundle.tar.gz"), bundle);
    await this.#run(["eval", "--bundle", "bundle.tar.gz", "--format", "raw", "true"], ".", this.#formatted);
  }

  async wasm(sources: Texts, entrypoints: readonly string[]): Promise<Uint8Array> {
    // The module holds its files' names, and Windows would spell a folder otherwise.
    const flat = new Map([...sources].map(([name, text]) => [name.replaceAll("/", "-"), text]));
    await writeAll(join(this.path, "wasm"), flat);
    const flags = entrypoints.flatMap((entrypoint) => ["-e", entrypoint]);
    await this.#run(["build", "--target", "wasm", ...flags, "--output", "../wasm.tar.gz", "."], "wasm", flat);
    return unpack(await readFile(join(this.path, "wasm.tar.gz"))).get("policy.wasm")!;
  }

  /** As one module, since OPA parses only one file each time that it is started. */
  async #parse(name: string, texts: Texts): Promise<Tree> {
    const joined = ["package all", ...[...texts.values()].map((text) => text.replace(/^package /m, "import data."))];
    await writeFile(join(this.path, `${name}.rego`), joined.join("\n"));
    const tree = JSON.parse(
      await this.#run(["parse", "--format", "json", "--json-include=-comments", `${name}.rego`], ".", new Map()),
    ) as Tree;
    return { imports: tree.imports, rules: tree.rules };
  }

  async #run(args: readonly string[], folder: string, texts: Texts): Promise<string> {
    try {
      return await runOpa(args, { cwd: join(this.path, folder) });
    } catch (failure) {
      if (!(failure instanceof OpaRefusal)) throw failure;
      const [, path = "", line, reason] = /(\S+\.rego):(\d+): (.*)/.exec(failure.output) ?? [];
      const name = /(?:lib\/)?[^/]*$/.exec(path.replaceAll("\\", "/"))![0];
      const text = texts.get(name);
      if (text === undefined)
        throw compilerFault(this.model, `OPA refuses its Rego (${failure.output.split("\n")[0]})`);
      const what = `OPA refuses line ${line} of ${name.replace("-", "/")} (${reason})`;
      throw compilerFault(this.model, what, { text, line: Number(line) });
    }
  }
}

/** `assign` only records whether a rule's `:= true` was spelt out. */
function isSame(one: unknown, other: unknown): boolean {
  const text = (tree: unknown): string => JSON.stringify(tree ?? null).replaceAll(/"assign":true,|,"assign":true/g, "");
  return text(one) === text(other);
}

/** In formatted Rego, only the first line of a rule starts with a name, apart from the package and the imports. */
function startsOfRules(text: string): number[] {
  return text.split("\n").flatMap((line, index) => (/^(?!package |import )[a-z]/.test(line) ? index + 1 : []));
}
