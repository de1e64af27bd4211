import { readdirSync, readFileSync } from "node:fs";
import { execa } from "execa";
import { expect, test } from "vitest";
import { folderWith, sidecarFor } from "./support/engines.js";

test("opa 7186: all our bundles start in one OPA, and the manual's curl calls give what it shows", async () => {
  const { url } = await sidecarFor(
    readdirSync("generated").map((name) => ({ bundle: readFileSync(`generated/${name}/bundle.tar.gz`) })),
  );
  const blocks = [...readFileSync("docs/sidecar.md", "utf8").matchAll(/```sh\n(curl[^`]*)```/g)]
    .map((match) => match[1])
    .join("\n");
  // The tests may not have jq, so Node stands in for its one use.
  const jq = `jq() { node -p 'JSON.stringify(JSON.parse(fs.readFileSync(0, "utf8")).result)'; }\n`;
  const { stdout } = await execa("bash", ["-ec", jq + blocks.replaceAll("http://127.0.0.1:8181", url)], {
    cwd: folderWith({}),
  });
  const shown = [...blocks.matchAll(/^# (.*)$/gm)].map((match) => match[1]);
  expect(shown).toContain('{"result":true}');
  expect(stdout.split("\n")).toEqual(shown);
});
