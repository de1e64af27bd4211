import { join } from "node:path";
import { expect, test } from "vitest";
import { DiagnosticPrinter } from "../../src/cli/print/diagnostic.js";
import { paletteFor, terminalJson } from "../../src/cli/print/terminal.js";
import { error } from "../../src/model/diagnostic.js";
import { folderWith } from "../testing/support.js";

const printer = new DiagnosticPrinter(paletteFor({ isTTY: false }));

/** The lines drawn for a fault at the word `oops`. */
function drawn(line: string, message = "Wrong."): string[] {
  const folder = folderWith({ "a.yaml": `first\r\n${line}\r\n` });
  const at = { file: join(folder, "a.yaml"), line: 2, column: line.indexOf("oops") + 1, length: 4 };
  return printer
    .draw(error("test", at, message, "Mend it."))
    .replace(join(folder, "a.yaml"), "a.yaml")
    .split("\n");
}

test("draws the place, the underlined text and the hint", () => {
  expect(drawn("key: oops")).toEqual([
    "a.yaml:2:6: error: Wrong.",
    "  2 | key: oops",
    "    |      ^^^^",
    "  hint: Mend it.",
  ]);
});

test("escapes control characters, and keeps the underline in place after them, tabs and wide characters", () => {
  expect(drawn("\t\x1b名 oops", "Bad \x1b[2J\u202e.").slice(0, 3)).toEqual([
    "a.yaml:2:5: error: Bad \\u001b[2J\\u202e.",
    "  2 |   \\u001b名 oops",
    `    | ${" ".repeat(11)}^^^^`,
  ]);
});

test("shows only the part of a long line that is near the fault", () => {
  const [, text, underline] = drawn(`${"a".repeat(5000)}oops${"b".repeat(5000)}`);
  expect(text!.length).toBeLessThan(250);
  expect(underline!.indexOf("^^^^")).toBe(text!.indexOf("oops"));
});

test("needs no source file", () => {
  const at = { file: "gone.yaml", line: 1, column: 1, length: 1 };
  expect(printer.draw(error("test", at, "No such file."))).toBe("gone.yaml:1:1: error: No such file.");
});

test("colours only a terminal, and only without NO_COLOR", () => {
  expect(paletteFor({ isTTY: true }, {}).red("x")).toBe("\x1b[31mx\x1b[0m");
  expect(paletteFor({ isTTY: true }, { NO_COLOR: "1" }).red("x")).toBe("x");
  expect(paletteFor({}, {}).red("x")).toBe("x");
});

test("JSON holds no raw control character, and reads back the same", () => {
  const value = { id: "a\u009b\u202e\n" };
  expect(terminalJson(value)).toBe('{\n  "id": "a\\u009b\\u202e\\n"\n}');
  expect(JSON.parse(terminalJson(value))).toEqual(value);
});
