import { once } from "node:events";
import { join } from "node:path";
import { execa, type ResultPromise } from "execa";
import { describe, expect, it } from "vitest";
import { fileError } from "../../src/files/file-errors.js";
import { readText } from "../../src/files/text.js";
import { brief, fileWith, refusalOf, scratchFolder } from "./support.js";

const CLEAN = "名前: Zoë 🦊 一\nrole: admin\n";
const le = (text: string): Buffer => Buffer.from(text, "utf16le");

describe("encodings", () => {
  it.each([
    ["UTF-8", CLEAN],
    ["a BOM", `\uFEFF${CLEAN}`],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["UTF-16 LE", le(CLEAN)],
    ["UTF-16 BE", le(CLEAN).swap16()],
    ["UTF-16 LE with a BOM and CRLF", le(`\uFEFF${CLEAN.replaceAll("\n", "\r\n")}`)],
    ["UTF-16 BE with a BOM", le(`\uFEFF${CLEAN}`).swap16()],
  ])("reads %s as clean text", (_, content) => expect(readText(fileWith(content))).toBe(CLEAN));

  it.each(["", "1", "[]"])("reads the tiny file %j in each", (text) => {
    for (const content of [text, le(text), le(text).swap16()]) expect(readText(fileWith(content))).toBe(text);
  });

  it.each([
    ["Latin-1", Buffer.from("a: 1\r\nb: Zoë\r\n", "latin1"), "2:6", "0xEB"],
    ["a bad byte after a real U+FFFD", Buffer.from([...Buffer.from("é\uFFFD\nx"), 0xc3]), "2:2", "0xC3"],
    ["a stray zero", "a: 1\nb: \0\n", "2:4", "zero byte"],
    ["UTF-32", Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), "1:1", "zero byte"],
    ["cut UTF-16", le("\uFEFFa\nbc").subarray(0, -1), "2:2", "middle of a character"],
    ["a lone surrogate", le("\uFEFFa\n\uD800b"), "2:1", "surrogate"],
  ])("refuses %s", (_, content, place, words) => {
    const [diagnostic] = refusalOf(() => readText(fileWith(content)));
    expect(brief(diagnostic!)).toBe(`bad-encoding ${place}`);
    expect(diagnostic!.message).toContain(words);
    expect(diagnostic!.hint).toContain("UTF-8");
  });
});

describe("files", () => {
  it("reads up to the limit and no further", () => {
    const path = fileWith("12345");
    expect(readText(path, 5)).toBe("12345");
    expect(() => readText(path, 4)).toThrow(`${path} is over the limit of 4 bytes.`);
  });

  it("names what cannot be read, and why", () => {
    const folder = scratchFolder();
    expect(() => readText(folder)).toThrow(`Cannot read ${folder}: it is a folder.`);
    expect(() => readText(join(folder, "gone"))).toThrow("gone: there is no such file.");
    // Root may read anything, so this one cannot be staged everywhere.
    expect(fileError("read", "x", { code: "EACCES" }).message).toContain("Cannot read x: permission is denied.");
  });
});

describe("stdin", () => {
  function reader(limitBytes: number): ResultPromise<{ reject: false }> {
    // Touching process.stdin makes it non-blocking.
    const script = `import { readText } from ${JSON.stringify(new URL("../../src/files/text.ts", import.meta.url))};
      process.stdin; console.error("ready");
      try { console.log(readText("-", ${limitBytes}).length) } catch (failure) { console.log(failure.message) }`;
    return execa(process.execPath, ["--import=tsx", "--input-type=module", "-e", script], { reject: false });
  }

  it("waits for a late writer", async () => {
    const child = reader(300_000);
    await once(child.stderr, "data");
    child.stdin.end("x".repeat(300_000));
    expect((await child).stdout).toBe("300000");
  });

  it("refuses a pipe past the limit without waiting for its end", async () => {
    const child = reader(10);
    child.stdin.write("x".repeat(11));
    expect((await child).stdout).toContain("<stdin> is over the limit of 10 bytes.");
  });
});
