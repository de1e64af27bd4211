import { resolve } from "node:path";
import { build, preview } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { folderWith } from "../support/engines.js";

const MAIN = `
import { load } from ${JSON.stringify(resolve("generated/meshagent/index.ts"))};
import url from ${JSON.stringify(`${resolve("generated/meshagent/policy.wasm")}?url`)};

const facts = [{ subject: "user:ana", relation: "viewer", resource: "room:r1" }];
const answers = (authz) => ["can_use", "can_manage"].map((permission) => authz.check("user:ana", permission, "room:r1"));
const precompiled = await WebAssembly.compile(await (await fetch(url)).arrayBuffer());
document.body.innerHTML = "<output>" + [...answers(await load({ facts })), ...answers(await load({ facts, wasm: precompiled }))] + "</output>";
`;

test("the generated client, built by Vite, checks in Chromium, also from a precompiled module", async () => {
  const root = folderWith({ "index.html": '<script type="module" src="./main.js"></script>', "main.js": MAIN });
  const config = {
    root,
    configFile: false,
    logLevel: "error",
    resolve: { alias: { "rolesmith/runtime": resolve("src/runtime/index.ts") } },
  };
  await build(config);
  const server = await preview({ ...config, preview: { host: "127.0.0.1", port: 0 } });
  onTestFinished(() => server.close());
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.on("pageerror", console.error);
  await page.goto(server.resolvedUrls.local[0]);
  expect(await page.textContent("output", { timeout: 90_000 })).toBe("true,false,true,false");
});
