import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { json } from "node:stream/consumers";
import type { Build } from "../../src/build/compile.js";
import { loadPolicy } from "../../src/loader/index.js";
import type { PermissionList, ResourceList, SubjectList } from "../../src/model/answers.js";
import { Catalog } from "../../src/model/catalog.js";
import { canonicalJson } from "../../src/model/json.js";
import { type Model, packageName } from "../../src/model/model.js";
import { startSidecar } from "../../src/opa/sidecar.js";
import { Reference } from "../../src/reference/index.js";
import { explainFrom } from "../../src/runtime/explain/index.js";
import { connectAuthorizer, type Fact, loadAuthorizer } from "../../src/runtime/index.js";
import type { Lister } from "../../src/testing/lists.js";
import { buildOf } from "./builds.js";
import { cleanUps } from "./clean-up.js";

export function folderWith(files: Record<string, string | Uint8Array>) {
  const folder = mkdtempSync(join(tmpdir(), "rolesmith-test-"));
  cleanUps.push(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const models = new Map<string, Model>();

/** Loaded once for each text, so leave the Model as it is. */
export function modelOf(source: string, otherFiles: Record<string, string> = {}) {
  const files = { "policy.ts": source, ...otherFiles };
  const key = JSON.stringify(files);
  if (!models.has(key)) models.set(key, loadPolicy(folderWith(files)).model);
  return models.get(key)!;
}

/** One real OPA with all of these bundles, stopped when the test file ends. */
export async function sidecarFor(builds: readonly Pick<Build, "bundle">[], port?: number) {
  const folder = folderWith(Object.fromEntries(builds.map(({ bundle }, position) => [`${position}.tar.gz`, bundle])));
  const sidecar = await startSidecar({
    bundles: builds.map((_, position) => join(folder, `${position}.tar.gz`)),
    port,
  });
  cleanUps.push(() => sidecar.stop());
  return sidecar;
}

/** Asks as any other language would, with none of our client in between. */
export async function post(url: string, path: string, input: unknown) {
  // With node:http, since fetch costs several times what OPA's answer does.
  const [response] = await once(
    request(`${url}/v1/data/${path}`, { method: "POST" }).end(JSON.stringify({ input })),
    "response",
  );
  return ((await json(response)) as { result?: unknown }).result;
}

/** A policy on WASM, a real sidecar and the reference at once. */
export async function allEngines(model: Model) {
  const build = await buildOf(model);
  const { url } = await sidecarFor([build]);
  const wasm = await loadAuthorizer(model, { wasm: build.wasm });
  const sidecar = connectAuthorizer(model, url, { timeoutMs: 120_000 });
  const engines = {
    build,
    url,
    wasm,
    sidecar,
    reference: new Reference(model, []),
    wire: (path: string, input: unknown) => post(url, `${packageName(model.name)}/${path}`, input),
    async replace(facts: readonly Fact[]) {
      wasm.replace(facts);
      await sidecar.replace(facts);
      engines.reference = new Reference(model, facts);
    },
    /** The answer, if all three give the same one. */
    async check(subject: string, permission: string, resource: string, extras?: object) {
      return agreed({
        wasm: wasm.check(subject, permission, resource, extras),
        sidecar: await sidecar.check(subject, permission, resource, extras),
        reference: engines.reference.check({ subject, permission, resource, ...extras }),
      });
    },
    listResources: (...given: Parameters<Reference["listResources"]>) =>
      onAll<ResourceList>((engine) => engine.listResources(...given)),
    listSubjects: (...given: Parameters<Reference["listSubjects"]>) =>
      onAll<SubjectList>((engine) => engine.listSubjects(...given)),
    listPermissions: (...given: Parameters<Reference["listPermissions"]>) =>
      onAll<PermissionList>((engine) => engine.listPermissions(...given)),
    /** Ask only where there is one possible story: the reference may find another first. */
    async explain(subject: string, permission: string, resource: string, extras?: object) {
      const request = { subject, permission, resource, ...extras };
      return agreed({
        wasm: wasm.explain(subject, permission, resource, extras),
        sidecar: await sidecar.explain(subject, permission, resource, extras),
        reference: explainFrom(new Catalog(model), request, engines.reference.evidence(request)),
      });
    },
  };
  async function onAll<Answer>(ask: (engine: Lister<unknown>) => unknown): Promise<Answer> {
    return agreed({ wasm: ask(wasm), sidecar: await ask(sidecar), reference: ask(engines.reference) }) as Answer;
  }
  await engines.replace([]);
  return engines;
}

export type Engines = Awaited<ReturnType<typeof allEngines>>;

export function agreed<Answer>(answers: Record<string, Answer>): Answer {
  if (new Set(Object.values(answers).map((answer) => canonicalJson(answer))).size > 1) {
    throw new Error(`The engines disagree: ${JSON.stringify(answers)}`);
  }
  return Object.values(answers)[0]!;
}

export const fact = (subject: Fact["subject"], relation: string, resource: string): Fact => ({
  subject,
  relation,
  resource,
});
