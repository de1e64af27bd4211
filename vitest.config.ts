import { fileURLToPath } from "node:url";
import { configDefaults, defineConfig } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig(({ mode }) => ({
  resolve: {
    alias: [
      { find: /^rolesmith$/, replacement: source("index.ts") },
      { find: /^rolesmith\/runtime$/, replacement: source("runtime/index.ts") },
    ],
  },
  test: {
    // .ci/postgres.sh starts a database and picks this mode.
    include: [mode === "postgres" ? "test/postgres/**/*.test.ts" : "test/**/*.test.ts"],
    exclude: [...configDefaults.exclude, ...(mode === "postgres" ? [] : ["test/postgres/**"])],
    globalSetup: ["test/support/global-setup.ts"],
    maxWorkers: 2,
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));
