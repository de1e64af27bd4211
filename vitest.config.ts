import { fileURLToPath } from "node:url";
import { configDefaults, defineConfig } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(`src/${path}`, import.meta.url));

/** These need more than Node. .ci/run provides that, and picks the mode of that name. */
const APART = ["postgres", "browser", "package"];

export default defineConfig(({ mode }) => ({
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
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));
