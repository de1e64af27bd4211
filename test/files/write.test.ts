import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { writeFileAtomically } from "../../src/files/write.js";
import { fileWith, scratchFolder } from "./support.js";

it("makes missing folders and leaves only the file", () => {
  const path = join(scratchFolder(), "a", "b", "out.bin");
  writeFileAtomically(path, Uint8Array.of(0, 255));
  expect([...fs.readFileSync(path)]).toEqual([0, 255]);
  expect(fs.readdirSync(dirname(path))).toEqual(["out.bin"]);
});

it("leaves the old content whole for a reader that has it open", () => {
  const path = fileWith("old");
  const reader = fs.openSync(path, "r");
  writeFileAtomically(path, "new");
  expect([fs.readFileSync(reader, "utf8"), fs.readFileSync(path, "utf8")]).toEqual(["old", "new"]);
  fs.closeSync(reader);
});

it("writes through a symbolic link, and keeps the mode", () => {
  const path = fileWith("old");
  fs.chmodSync(path, 0o660);
  fs.symlinkSync(path, `${path}.link`);
  writeFileAtomically(`${path}.link`, "new");
  expect([fs.readFileSync(path, "utf8"), fs.statSync(path).mode & 0o777]).toEqual(["new", 0o660]);
});

it("says why it cannot write", () => {
  expect(() => writeFileAtomically(scratchFolder(), "x")).toThrow("it is a folder");
  expect(() => writeFileAtomically(join(fileWith(""), "x"), "x")).toThrow("is a file, not a folder");
});
