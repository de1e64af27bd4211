// What src/ gets for `compile` in these tests, by vitest.config.ts. A test that imports `compile` gets the real one.
import { compile as compileAfresh } from "../../src/build/compile.js";
import { buildOf } from "./builds.js";

export const compile: typeof compileAfresh = (model, rego) => (rego ? compileAfresh(model, rego) : buildOf(model));
