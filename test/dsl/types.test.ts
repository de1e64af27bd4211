import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { typeErrorsIn } from "../support/types.js";

test("the editor accepts what is right, and marks each line that is wrong", () => {
  const samples = readdirSync("test/dsl/editor").map((name) => `test/dsl/editor/${name}`);
  // An expected error that does not come is an error too.
  expect(typeErrorsIn(samples)).toBe("");
});
