// Stands in for the loader and the compiler in a test's server, so that many servers can share one real build.
import { readFileSync } from "node:fs";
import { deserialize } from "node:v8";
import type { Build } from "../../src/build/compile.js";

const build: Build = deserialize(readFileSync(process.env.TEST_BUILD_FILE!));

export const loadPolicy = (folder: string) => ({ folder, model: build.model, warnings: [], sourceFiles: [] });

export const compile = async () => build;
