import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** The page's script, with the runtime in it. */
export async function bundlePage(): Promise<string> {
  // The page is TypeScript in a clone and JavaScript in the package, as this file is.
  const entry = new URL(`page/main${extname(fileURLToPath(import.meta.url))}`, import.meta.url);
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(entry)],
    bundle: true,
    write: false,
    minify: true,
    format: "esm",
    platform: "browser",
    target: "es2022",
    // The settings of the project that we are installed in do not apply.
    tsconfigRaw: {},
    logLevel: "silent",
  });
  return outputFiles[0]!.text;
}
