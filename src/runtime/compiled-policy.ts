import type { Fact } from "../model/facts.js";
import type { Model } from "../model/model.js";
import type { StoredModel } from "../model/stored.js";
import { readModel } from "./read-model.js";
import { connectAuthorizer } from "./sidecar/authorizer.js";
import type { Authorizer, Build, ConnectOptions, LoadOptions, RemoteAuthorizer, Schema } from "./types.js";
import { compileModule, loadAuthorizer } from "./wasm/authorizer.js";

/** One build of a policy, as a generated client exports it. */
export interface CompiledPolicy<S extends Schema> extends Build<S> {
  readonly model: Model;
  load<const Given extends Fact = never, const List = unknown>(
    options?: LoadOptions<S, Given, List>,
  ): Promise<Authorizer<S>>;
  connect(url: string, options?: ConnectOptions): RemoteAuthorizer<S>;
}

/** For generated clients. The WASM is compiled only when it is first needed. */
export function compiledPolicy<S extends Schema>(modelJson: string, base64: string): CompiledPolicy<S> {
  const model = readModel(JSON.parse(modelJson) as StoredModel);
  let compiled: WebAssembly.Module | undefined;
  const module = async (): Promise<WebAssembly.Module> => (compiled ??= await compileModule(decode(base64)));
  const untyped = {
    model,
    module,
    load: async (options: LoadOptions = {}) =>
      loadAuthorizer(model, { ...options, wasm: options.wasm ?? (await module()) }),
    connect: (url: string, options?: ConnectOptions) => connectAuthorizer(model, url, options),
  };
  return untyped as unknown as CompiledPolicy<S>;
}

function decode(base64: string): Uint8Array {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}
