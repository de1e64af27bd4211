import { readFile } from "node:fs/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build, type Plugin } from "esbuild";

const MAIN = fileURLToPath(new URL("../../src/cli/main.ts", import.meta.url));
const READY_BUILT = fileURLToPath(new URL("ready-built.ts", import.meta.url));

/** These are one file already, or find files beside themselves. */
const UNBUNDLED = ["ts-morph", "esbuild", "better-sqlite3", "pg", "@grpc/*", "@openfga/*"];

/** The source finds files beside itself. */
const keepLocations: Plugin = {
  name: "keep-locations",
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, async ({ path }) => ({
      contents: (await readFile(path, "utf8")).replaceAll("import.meta.url", JSON.stringify(pathToFileURL(path))),
      loader: "ts",
    })),
};

const takeReadyBuild: Plugin = {
  name: "take-ready-build",
  setup: ({ onResolve }) =>
    onResolve({ filter: /\/(loader\/index|build\/compile)\.js$/ }, () => ({ path: READY_BUILT })),
};

/**
 * Writes the command line as plain JavaScript, which starts far sooner than the source does under tsx.
 * `rolesmith.js` is all of it. `ready-built.js` is the same, but is handed its policy by ready-built.ts.
 */
export async function bundleCommand(outdir: string) {
  const bundle = (name: string, plugins: Plugin[]) =>
    build({
      entryPoints: { [name]: MAIN },
      outdir,
      bundle: true,
      splitting: true,
      chunkNames: `${name}/[name]-[hash]`,
      format: "esm",
      platform: "node",
      target: "node20",
      external: UNBUNDLED,
      // For the CommonJS packages in it.
      banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
      plugins,
    });
  await Promise.all([bundle("rolesmith", [keepLocations]), bundle("ready-built", [takeReadyBuild, keepLocations])]);
}
