import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Build, compile } from "../build/compile.js";
import { Catalog } from "../model/catalog.js";
import type { CustomRoles } from "../model/custom-roles.js";
import type { Json, Model } from "../model/model.js";
import { startSidecar } from "../opa/sidecar.js";
import { Reference } from "../reference/index.js";
import { explainFrom } from "../runtime/explain/index.js";
import {
  type Authorizer,
  connectAuthorizer,
  InputError,
  loadAuthorizer,
  type RemoteAuthorizer,
} from "../runtime/index.js";
import { compileModule } from "../runtime/wasm/authorizer.js";
import type { Engine, EngineName } from "./engine.js";
import { askList, type ListAnswer } from "./lists.js";
import type { CallingEngine } from "./oracle/call.js";
import { referenceCaller, sidecarCaller, wasmCaller } from "./oracle/callers.js";

/** The timer runs on while this process compiles something else, and a busy machine is no fault of the policy. */
const PATIENCE_MS = 300_000;

/** Compiles the Model in memory, starts the engines, and stops them however `work` ends. */
export async function withEngines<Result>(
  model: Model,
  names: readonly EngineName[],
  work: (engines: readonly CallingEngine[]) => Promise<Result>,
): Promise<Result> {
  // Compiled on first use, so the reference alone runs with no OPA.
  let build: Promise<Build> | undefined;
  const compiled = (): Promise<Build> => (build ??= compile(model));
  const start: Record<EngineName, () => Promise<CallingEngine>> = {
    wasm: async () => wasmEngine(await compiled()),
    sidecar: async () => sidecarEngine(await compiled()),
    reference: async () => referenceEngine(model),
  };
  const engines: CallingEngine[] = [];
  try {
    for (const name of names) engines.push(await start[name]());
    return await work(engines);
  } finally {
    await Promise.all(engines.map((engine) => engine.stop?.()));
  }
}

export function referenceEngine(model: Model): CallingEngine {
  const catalog = new Catalog(model);
  let reference = new Reference(model, []);
  let stored: CustomRoles | undefined;
  return {
    name: "reference",
    replace: (facts, roles) => (reference = new Reference(model, [...facts], (stored = roles))),
    call: (calls) => referenceCaller(model, stored)(calls),
    check: (request) => reference.check(request),
    checkMany: (requests) => requests.map((request) => reference.check(request)),
    list: (question) => askList<ListAnswer>(reference, question),
    explain: (request) => explainFrom(catalog, request, reference.evidence(request)),
    rule(name, input, now) {
      const value = reference.rule(name, input, now);
      return value === undefined ? { refused: "The rule has no answer for this input." } : { value };
    },
  };
}

async function wasmEngine({ model, wasm }: Build): Promise<CallingEngine> {
  const module = await compileModule(wasm);
  const client = authorizerEngine("wasm", await loadAuthorizer(model, { wasm: module, json: true }));
  let call = wasmCaller(client, model, module, []);
  return {
    ...client,
    replace(facts, roles) {
      call = wasmCaller(client, model, module, facts, roles);
      return client.replace(facts, roles);
    },
    call: (calls) => call(calls),
  };
}

async function sidecarEngine({ model, bundle }: Build): Promise<CallingEngine> {
  const sidecar = await withBundleFile(bundle, (path) => startSidecar({ bundles: [path] }));
  return {
    ...authorizerEngine("sidecar", connectAuthorizer(model, sidecar.url, { timeoutMs: PATIENCE_MS, json: true })),
    call: sidecarCaller(model, sidecar.url),
    stop: () => sidecar.stop(),
  };
}

export function authorizerEngine(name: EngineName, authorizer: Authorizer | RemoteAuthorizer): Engine {
  return {
    name,
    // Reading the case file has already given each warning, with its line.
    replace: (facts, roles = {}) => authorizer.replace(facts, { roles, onWarning: () => {} }),
    check: ({ subject, permission, resource, ...extras }) => authorizer.check(subject, permission, resource, extras),
    checkMany: (requests) => authorizer.checkMany(requests),
    list: (question) => askList<ListAnswer | Promise<ListAnswer>>(authorizer, question),
    explain: ({ subject, permission, resource, ...extras }) =>
      authorizer.explain(subject, permission, resource, extras),
    async rule(rule, input, now) {
      try {
        return { value: (await authorizer.rules[rule]!(input, { now })) as Json };
      } catch (thrown) {
        if (thrown instanceof InputError) return { refused: thrown.message };
        throw thrown;
      }
    },
  };
}

/** OPA reads a bundle once, as it starts, so the file need not outlive the start. */
async function withBundleFile<Result>(bundle: Uint8Array, work: (path: string) => Promise<Result>): Promise<Result> {
  const directory = mkdtempSync(join(tmpdir(), "rolesmith-test-"));
  try {
    const path = join(directory, "bundle.tar.gz");
    writeFileSync(path, bundle);
    return await work(path);
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}
