import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const OWN = fileURLToPath(new URL("../../..", import.meta.url));

/** The product under test, from this checkout or from another. */
export async function compilerAt(checkout = OWN) {
  const load = (path: string) => import(pathToFileURL(join(resolve(checkout), "src", path)).href);
  return {
    dsl: (await load("index.ts")) as typeof import("../../../src/index.js"),
    ...((await load("loader/index.ts")) as typeof import("../../../src/loader/index.js")),
    ...((await load("build/compile.ts")) as typeof import("../../../src/build/compile.js")),
    ...((await load("reference/index.ts")) as typeof import("../../../src/reference/index.js")),
    ...((await load("reference/functions.ts")) as typeof import("../../../src/reference/functions.js")),
    runtime: (await load("runtime/index.ts")) as typeof import("../../../src/runtime/index.js"),
  };
}

export type Compiler = Awaited<ReturnType<typeof compilerAt>>;
