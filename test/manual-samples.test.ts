import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { execa } from "execa";
import { afterAll, expect, test } from "vitest";
import { diffModels } from "../src/analysis/diff/index.js";
import { writeBuild } from "../src/build/output.js";
import { diffLines } from "../src/cli/print/diff.js";
import { buildOf } from "./support/builds.js";
import { modelOf, sidecarFor } from "./support/engines.js";
import { samplesIn } from "./support/manual.js";
import { startServer } from "./support/server.js";
import { typeErrorsIn } from "./support/types.js";

const pages = ["README.md", ...readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []))];
const samples = pages.flatMap((page) => samplesIn(page, "ts").map((code) => ({ page, code })));
const isPolicy = ({ code }) => code.includes("export default policy(");
const [firstPolicy] = samplesIn("README.md", "ts");

// Inside the project, so that the samples find it by its own name.
mkdirSync(".tmp", { recursive: true });
const folder = resolve(mkdtempSync(".tmp/samples-"));
afterAll(() => rmSync(folder, { recursive: true }));

test.each(samples.filter(isPolicy))("a policy in $page builds", async ({ code }) => {
  expect((await buildOf(modelOf(code))).wasm.length).toBeGreaterThan(0);
});

test("the table in the page on generated Rego is what its policy builds to", async () => {
  const [[source], [table]] = ["ts", "rego"].map((language) => samplesIn("docs/generated-rego.md", language));
  const built = String((await buildOf(modelOf(source))).files.get("policy.rego"));
  const bare = (text: string) =>
    text
      .replace(/^\s*#.*/gm, "")
      .replace(/,?\s*\}/g, "}")
      .replace(/\s/g, "");
  expect(bare(built)).toContain(bare(table));
});

test("the README's diff is what the command prints", () => {
  const changes = diffModels(
    modelOf(firstPolicy),
    modelOf(firstPolicy.replace("edit: doc.editor", "edit: anyOf(doc.editor, doc.viewer)")),
  );
  expect(diffLines(changes, undefined, false).slice(0, 2)).toEqual(
    samplesIn("README.md", "console")[0].trim().split("\n").slice(1),
  );
});

test("every other sample type-checks and runs", async () => {
  await writeBuild(await buildOf(modelOf(firstPolicy)), join(folder, "generated/app"));
  symlinkSync(resolve("generated/meshagent"), join(folder, "generated/meshagent"));
  const [sidecar, server] = await Promise.all([
    sidecarFor([{ bundle: readFileSync("generated/meshagent/bundle.tar.gz") }]),
    startServer("meshagent"),
  ]);
  try {
    const files = samples
      .filter((sample) => !isPolicy(sample))
      .map(({ code }, position) => {
        const file = join(folder, `sample-${position}.ts`);
        writeFileSync(
          file,
          code
            .replace("http://127.0.0.1:8181", sidecar.url)
            .replace("http://127.0.0.1:8080", server.url)
            .replace(".listen(3000", ".listen(0"),
        );
        return file;
      });
    expect(typeErrorsIn(files)).toBe("");

    const script = `for (const file of ${JSON.stringify(files)}) await import(file); console.log("all ran"); process.exit(0);`;
    const { stdout } = await execa(process.execPath, [
      "--conditions=rolesmith-source",
      "--import",
      "tsx",
      "--input-type=module",
      "--eval",
      script,
    ]);
    expect(stdout).toMatch(/all ran$/);
  } finally {
    await server.stop();
  }
});
