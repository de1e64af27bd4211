import { generateKeyPairSync } from "node:crypto";
import { cpSync, mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { afterAll, beforeAll, expect, test } from "vitest";
import { unpack } from "../../src/build/archive.js";
import { writeBuild } from "../../src/build/output.js";
import { modelOf, readOrBuild } from "../../src/cli/built-policy.js";
import { Report } from "../../src/cli/report.js";
import type { Model } from "../../src/model/model.js";
import { frozen } from "../release/frozen.js";
import { buildOf, policyIn } from "../support/builds.js";
import { rolesmith } from "../support/command.js";
import { startServer } from "../support/server.js";

const THREE = ["model.json", "policy.wasm", "bundle.tar.gz"];
const scratch = mkdtempSync(join(tmpdir(), "rolesmith-built-"));
const [ours, wider] = [join(scratch, "ours"), join(scratch, "wider")];
const read = (folder: string) => readOrBuild(folder, new Report(true));

beforeAll(async () => {
  const { model } = policyIn(frozen("policy"));
  await writeBuild(await buildOf(model), ours);
  // The same names, with no bans.
  const text = JSON.stringify(model, (_, value) => (value?.kind === "except" ? value.kept : value));
  await writeBuild(await buildOf(JSON.parse(text) as Model), wider);
});

afterAll(() => rmSync(scratch, { recursive: true }));

function copyOf(folder: string, only?: readonly string[]) {
  const copy = mkdtempSync(join(scratch, "copy-"));
  for (const name of only ?? ["."]) cpSync(join(folder, name), join(copy, name), { recursive: true });
  return copy;
}

test("serving a built folder imports no compiler, and does not look for OPA", async () => {
  const [hooks, register, log] = ["hooks.mjs", "register.mjs", "imports.txt"].map((name) => join(scratch, name));
  writeFileSync(
    hooks!,
    `import { appendFileSync } from "node:fs";
     export const load = (url, context, next) => (appendFileSync(${JSON.stringify(log)}, url + "\\n"), next(url, context));`,
  );
  writeFileSync(register!, `(await import("node:module")).register(${JSON.stringify(pathToFileURL(hooks!))});`);
  const node = ["--conditions=rolesmith-source", "--import", "tsx", "--import", pathToFileURL(register!).href];
  const args = ["serve", copyOf(ours, THREE), "--dev", "--port", "0", "--db", ":memory:"];
  const child = execa(process.execPath, [...node, "src/cli/main.ts", ...args], { reject: false });
  child.stdout.once("data", () => child.kill());
  expect(await child).toMatchObject({ exitCode: 0, stdout: expect.stringContaining("Serving library") });
  const imports = readFileSync(log!, "utf8").split("\n");
  expect(imports).toContain(pathToFileURL(resolve("src/server/index.ts")).href);
  const compiler =
    /\/node_modules\/(ts-morph|esbuild|typescript|execa)\/|\/src\/(loader\/|opa\/|rego\/|build\/compile)/;
  expect(imports.filter((url) => compiler.test(url))).toEqual([]);
});

test("the folder that the first release built is served", async ({ onTestFinished }) => {
  const facts = [{ subject: "user:ana", relation: "keeper", resource: "shelf:s" }];
  const server = await startServer(frozen("client"), { facts });
  onTestFinished(() => server.kill());
  const permissions = ["shelves.lend"];
  const ask = (caller: string) => server.call("POST", "/v1/shelves/s:testIamPermissions", caller, { permissions });
  expect([(await ask("user:ana")).body, (await ask("user:bob")).body]).toEqual([{ permissions }, {}]);
});

test("a signed build is served, without its stale signature", async ({ onTestFinished }) => {
  const { privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  writeFileSync(join(scratch, "key.pem"), privateKey.export({ type: "pkcs8", format: "pem" }));
  cpSync(frozen("policy"), join(scratch, "policy"), { recursive: true });
  expect((await rolesmith(scratch, "build policy --signing-key key.pem --out signed")).exitCode).toBe(0);
  const folder = join(scratch, "signed", "library");
  expect([...unpack((await read(folder))!.bundle).keys()]).toContain(".signatures.json");
  const server = await startServer(folder);
  onTestFinished(() => server.kill());
  const served = await (await fetch(`${server.url}/bundles/library.tar.gz`)).arrayBuffer();
  const names = [...unpack(new Uint8Array(served)).keys()];
  expect(names).toContain("library/policy.rego");
  expect(names).not.toContain(".signatures.json");
});

test("a source folder and its build give the same", async () => {
  const [built, compiled] = [(await read(ours))!, (await read(frozen("policy")))!];
  expect(built.model).toEqual(compiled.model);
  expect(Buffer.compare(built.wasm, compiled.wasm)).toBe(0);
  expect(Buffer.compare(built.bundle, compiled.bundle)).toBe(0);
  expect(await modelOf(copyOf(ours, ["model.json"]), new Report(true))).toEqual(built.model);
});

test.each(["google-iam", "meshagent", "openclaw", "task-machine", "vmx"])("generated/%s is read", async (name) => {
  expect((await read(join("generated", name)))!.model.name).toBe(name);
});

test("text files may have been saved as on Windows", async () => {
  const folder = copyOf(ours);
  for (const name of ["model.json", "index.ts", "wasm.ts", "policy.rego"]) {
    const text = readFileSync(join(folder, name), "utf8");
    writeFileSync(join(folder, name), `\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
  }
  expect((await read(folder))!.model.name).toBe("library");
});

const FAULTS: [string, string[] | undefined, (file: string, name: string) => void, string][] = [
  ["is missing", THREE, (file) => rmSync(file), "no such file"],
  ["is cut short", undefined, (file) => truncateSync(file, 2000), ""],
  ["is empty", THREE, (file) => truncateSync(file), ""],
  ["is another policy's", THREE, (file, name) => cpSync(join("generated/vmx", name), file), "not from the same build"],
  ["is from a build with the same names", undefined, (file, name) => cpSync(join(wider, name), file), "same build"],
];

for (const [fault, only, spoil, cause] of FAULTS) {
  test.each(THREE)(`%s is named when it ${fault}`, async (name) => {
    const folder = copyOf(ours, only);
    spoil(join(folder, name), name);
    const { exitCode, stderr } = await rolesmith(scratch, `serve ${folder} --dev --print-opa-config`);
    expect(exitCode).toBe(2);
    expect(stderr).toContain(name);
    expect(stderr).toContain(cause);
  });
}

test("a Model of a newer format asks for an upgrade", async () => {
  const file = join(copyOf(ours), "model.json");
  writeFileSync(file, readFileSync(file, "utf8").replace('"format": 1', '"format": 3'));
  await expect(read(join(file, ".."))).rejects.toThrow(/model\.json:2:.*upgrade Rolesmith/);
});
