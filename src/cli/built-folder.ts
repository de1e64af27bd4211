/**
 * Reads what `build` wrote. The Model, the WASM and the bundle are checked against each other by their names. Each also
 * has a copy in the folder (in index.ts, wasm.ts and the .rego files), which shows a mix of builds with the same names.
 */

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { unpack } from "../build/archive.js";
import { fileError } from "../files/file-errors.js";
import { readModelFile } from "../files/model-file.js";
import { readText } from "../files/text.js";
import type { DiagnosticError } from "../model/diagnostic.js";
import { LIMITS } from "../model/limits.js";
import { isCheckable, type Model, packageName } from "../model/model.js";
import type { StoredModel } from "../model/stored.js";
import { EngineError } from "../runtime/errors.js";
import { loadAuthorizer } from "../runtime/wasm/authorizer.js";
import type { OpenPolicy } from "./built-policy.js";
import { refusal } from "./report.js";

const HINT = "Build the policy again, and copy its folder whole.";

export function openBuiltFolder(folder: string): OpenPolicy {
  const model = readModel(folder);
  return {
    model,
    build: async () => ({ model, wasm: await readWasm(folder, model), bundle: readBundle(folder, model) }),
  };
}

function readModel(folder: string): Model {
  const [file, client] = [join(folder, "model.json"), join(folder, "index.ts")];
  const model = readModelFile(file);
  const copy = modelIn(textIfThere(client) ?? "");
  // As they are stored, since a large Model is many times longer once it is expanded.
  const stored = JSON.parse(textIfThere(file)!) as StoredModel;
  const withoutCode = (one: StoredModel): StoredModel => ({ ...one, functions: undefined, constants: undefined });
  if (copy && !isDeepStrictEqual(withoutCode(copy), withoutCode(stored))) throw mismatch(file, client);
  return model;
}

/** Undefined when a formatter has rewritten the client. */
function modelIn(client: string): StoredModel | undefined {
  try {
    return JSON.parse(JSON.parse(/\.compiledPolicy\(\s*(".*"),$/m.exec(client)![1]!));
  } catch {
    return undefined;
  }
}

async function readWasm(folder: string, model: Model): Promise<Uint8Array> {
  const [binary, module] = [join(folder, "policy.wasm"), join(folder, "wasm.ts")];
  const base64 = /["'](AGFzbQ[^"']*)["']/.exec(textIfThere(module) ?? "")?.[1];
  const copy = base64 === undefined ? undefined : Buffer.from(base64, "base64");
  const [file, wasm] = copy && !existsSync(binary) ? [module, copy] : [binary, readBytes(binary)];
  try {
    await loadAuthorizer(model, { wasm });
  } catch (failure) {
    if (failure instanceof EngineError && failure.code === "no-policy")
      throw mismatch(file, join(folder, "model.json"));
    throw damaged(file, (failure as Error).message);
  }
  if (copy && !copy.equals(wasm)) throw mismatch(file, module);
  return wasm;
}

function readBundle(folder: string, model: Model): Uint8Array {
  const file = join(folder, "bundle.tar.gz");
  const bundle = readBytes(file);
  const { roots, modules } = contentsOf(file, bundle);
  const quoted = new Set([...modules.values()].join("\n").match(/(?<=")[\w./:-]+(?=")/g));
  // Rego spells these names just as JSON does.
  const names = model.types
    .flatMap(({ name, relations }) => [name, ...relations.filter(isCheckable).map((relation) => relation.name)])
    .filter((name) => /^[\w./:-]+$/.test(name));
  if (!isDeepStrictEqual(roots, [packageName(model.name)]) || !names.every((name) => quoted.has(name))) {
    throw mismatch(file, join(folder, "model.json"));
  }
  for (const [name, text] of modules) {
    const copy = textIfThere(join(folder, name));
    if (copy !== undefined && copy.replace(/\s/g, "") !== text.replace(/\s/g, ""))
      throw mismatch(file, join(folder, name));
  }
  return bundle;
}

function contentsOf(file: string, bundle: Uint8Array): { roots: unknown; modules: Map<string, string> } {
  try {
    const texts = new Map([...unpack(bundle)].map(([path, data]) => [path, Buffer.from(data).toString()]));
    const manifest = texts.get(".manifest");
    if (manifest === undefined) throw new Error("it has no .manifest");
    const modules = [...texts].filter(
      ([path]) => path.endsWith(".rego") || (path === "data.json" && texts.get(path)!.trim() !== "{}"),
    );
    return {
      roots: (JSON.parse(manifest) as { roots?: unknown }).roots,
      modules: new Map(modules.map(([path, text]) => [path.replace(/^[^/]*\//, ""), text])),
    };
  } catch (failure) {
    throw damaged(file, `It is not an OPA bundle: ${(failure as Error).message}.`);
  }
}

function readBytes(file: string): Uint8Array {
  try {
    return readFileSync(file);
  } catch (failure) {
    throw fileError("read", file, failure);
  }
}

function textIfThere(file: string): string | undefined {
  return existsSync(file) ? readText(file, LIMITS.jsonFileBytes) : undefined;
}

function damaged(file: string, reason: string): DiagnosticError {
  return refusal("bad-build", `${file} is damaged. ${reason}`, HINT);
}

function mismatch(file: string, other: string): DiagnosticError {
  return refusal("bad-build", `${file} and ${other} are not from the same build.`, HINT);
}
