import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { expect, test } from "vitest";

test("node-casbin 464: the runtime bundles for a browser with no Node built-in or Buffer, in at most 24.5 KiB", async () => {
  const { outputFiles, metafile } = await build({
    entryPoints: ["src/runtime/index.ts"],
    external: ["@open-policy-agent/opa-wasm"],
    platform: "browser",
    format: "esm",
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
  });
  expect(Object.keys(metafile.inputs).filter((file) => !/^src\/(runtime|model)\//.test(file))).toEqual([]);
  expect(outputFiles[0].text).not.toMatch(/\bBuffer\b|\bprocess\./);
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThanOrEqual(24.5 * 1024);
});
