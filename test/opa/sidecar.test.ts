import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, it, onTestFinished } from "vitest";
import { OpaError } from "../../src/opa/error.js";
import { runOpa } from "../../src/opa/run.js";
import { type Sidecar, type SidecarOptions, startSidecar } from "../../src/opa/sidecar.js";

function folderWith(files: Record<string, string>): string {
  const folder = mkdtempSync(join(tmpdir(), "rolesmith opa "));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

function bundle(name: string, answer: number): string {
  return folderWith({
    ".manifest": JSON.stringify({ roots: [name] }),
    "p.rego": `package ${name}\nanswer := ${answer}`,
  });
}

async function started(options?: SidecarOptions): Promise<Sidecar> {
  const sidecar = await startSidecar(options);
  onTestFinished(sidecar.stop);
  return sidecar;
}

const get = async (url: string): Promise<unknown> => (await fetch(url)).json();
const answers = (url: string): Promise<boolean> => get(`${url}/health`).then(Boolean, () => false);

describe("runOpa", () => {
  it("gives stdout untouched, from the folder asked for", async () => {
    const cwd = folderWith({ "p.rego": "package p\nx:=1" });
    expect(await runOpa(["fmt", "p.rego"], { cwd })).toBe("package p\n\nx := 1\n");
  });

  it.each([[["check", "p.rego"]], [["eval", "-d", "p.rego", "data"]]])(
    "throws OPA's own words for %j",
    async (args) => {
      const failure = runOpa(args, { cwd: folderWith({ "p.rego": "package p\nx := nobody" }) });
      await expect(failure).rejects.toThrow(OpaError);
      await expect(failure).rejects.toThrow("var nobody is unsafe");
    },
  );
});

describe("startSidecar", () => {
  it("serves several bundles until it is stopped", async () => {
    const { url, stop } = await started({ bundles: [bundle("a", 1), bundle("b", 2)] });
    expect(await get(`${url}/v1/data/a/answer`)).toEqual({ result: 1 });
    expect(await get(`${url}/v1/data/b/answer`)).toEqual({ result: 2 });
    await stop();
    expect(await answers(url)).toBe(false);
  });

  it("reads a configuration file, and keeps what OPA logs", async () => {
    const folder = folderWith({ "opa.yaml": "decision_logs:\n  console: true\n" });
    const { url, log } = await started({ bundles: [bundle("a", 1)], configFile: join(folder, "opa.yaml") });
    await get(`${url}/v1/data/a/answer`);
    await expect.poll(log, { timeout: 60_000 }).toContain("a/answer");
  });

  it("reports why OPA stopped early", async () => {
    const broken = folderWith({ "p.rego": "package p\nx := nobody" });
    await expect(startSidecar({ bundles: [broken] })).rejects.toThrow(
      /stopped before it was ready[^]*nobody is unsafe/,
    );
  });

  it("does not mistake another OPA on the port for its own, and can have the port afterwards", async () => {
    const first = await started();
    const port = Number(new URL(first.url).port);
    await expect(startSidecar({ port })).rejects.toThrow("address already in use");
    await first.stop();
    expect((await started({ port })).url).toBe(first.url);
  });

  it("does not outlive a parent that is killed outright", async () => {
    const module = JSON.stringify(new URL("../../src/opa/sidecar.ts", import.meta.url));
    const script = `import { startSidecar } from ${module}; console.log((await startSidecar()).url);`;
    const parent = execa(process.execPath, ["--import=tsx", "--input-type=module", "-e", script], { reject: false });
    const url = String(await once(parent.stdout, "data")).trim();
    expect(await answers(url)).toBe(true);
    parent.kill("SIGKILL");
    await expect.poll(() => answers(url), { timeout: 60_000 }).toBe(false);
  });
});
