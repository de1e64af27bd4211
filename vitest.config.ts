import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { configDefaults, defineConfig, type Plugin } from "vitest/config";
import { SlowFirst } from "./test/support/slow-first.js";

const source = (path: string): string => fileURLToPath(new URL(`src/${path}`, import.meta.url));

/** These need more than Node, or take long. .ci/run picks the mode of each name. */
const APART = ["postgres", "browser", "package", "programs"];

/** So that commands and suites, like the tests themselves, build each Model once in a run. */
const shareBuilds: Plugin = {
  name: "share-builds",
  enforce: "pre",
  resolveId: (id, importer) =>
    id.endsWith("/build/compile.js") && importer && resolve(importer).startsWith(source(""))
      ? resolve("test/support/shared-compile.ts")
      : undefined,
};

export default defineConfig(({ mode }) => ({
  plugins: [shareBuilds],
  resolve: {
    alias: [
      { find: /^rolesmith$/, replacement: source("index.ts") },
      { find: /^rolesmith\/runtime$/, replacement: source("runtime/index.ts") },
    ],
  },
  test: {
    include: [APART.includes(mode) ? `test/${mode}/**/*.test.ts` : "test/**/*.test.ts"],
    exclude: [...configDefaults.exclude, ...APART.filter((name) => name !== mode).map((name) => `test/${name}/**`)],
    globalSetup: ["test/support/global-setup.ts"],
    setupFiles: ["test/support/file-setup.ts"],
    // Files share a worker's modules, so TypeScript is loaded and warmed up once. A test must undo what it changes.
    isolate: false,
    // Sidecars then spend less of their time collecting garbage.
    env: { GOGC: "400" },
    maxWorkers: 2,
    sequence: { sequencer: SlowFirst },
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));
