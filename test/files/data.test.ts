import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseData, readDataFile } from "../../src/files/data.js";
import { LIMITS } from "../../src/model/limits.js";
import type { Path } from "../../src/model/problem.js";
import { brief, fileWith, refusalOf } from "./support.js";

const yaml = (text: string): unknown => parseData(text, "a.yaml").value;
const faults = (text: string, name: string): string[] => refusalOf(() => parseData(text, name)).map(brief);
const lines = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");

function underlined(text: string, name: string, path: Path, part?: "key"): string {
  const { line, column, length } = parseData(text, name).locate(path, part);
  return text.split("\n")[line - 1]!.slice(column - 1, column - 1 + length);
}

describe("YAML", () => {
  it.each(["", "%YAML 1.1\n---\n"])("uses the core schema after %j", (head) => {
    const value = yaml(`${head}a: no\nb: 2030-01-01T00:00:00Z\n007: [0x1F, 0x0, 1e30, 0.1, ~, !!str 5]`);
    expect(value).toEqual({ a: "no", b: "2030-01-01T00:00:00Z", "007": [31, 0, 1e30, 0.1, null, "5"] });
  });

  it("reads an empty file as null, and pairs in a flow list", () => {
    expect([yaml("# nothing\n"), yaml("[a: 1, { b }]")]).toEqual([null, [{ a: 1 }, { b: null }]]);
  });

  it("prefers written keys to merged ones, and earlier merges to later", () => {
    const value = yaml('- &a { x: 1, y: 1 }\n- &b { y: 2, z: 2, w: 2 }\n- { x: 0, <<: [*a, *b], w: 0 }\n- "<<": *a');
    expect((value as unknown[]).slice(2)).toEqual([{ x: 0, y: 1, z: 2, w: 0 }, { "<<": { x: 1, y: 1 } }]);
  });

  it("treats __proto__ as a key, merged or not", () => {
    expect(JSON.stringify(yaml("- &a { __proto__: { x: 1 } }\n- <<: *a"))).toBe(
      '[{"__proto__":{"x":1}},{"__proto__":{"x":1}}]',
    );
  });

  it("takes thousands of honest aliases", () => {
    expect(yaml(`- &a { x: 1 }\n${lines(10_000, () => "- { <<: *a, y: *a }")}`)).toHaveLength(10_001);
  });

  it("refuses aliases that expand too far or too deep", () => {
    const bomb = lines(12, (n) => `- &a${n + 1} [${`*a${n}, `.repeat(9)}]`);
    expect(faults(`- &a0 x\n${bomb}`, "a.yaml")).toEqual([expect.stringMatching(/^alias-bomb/)]);
    expect(faults(`- &a0 x\n${lines(300, (n) => `- &a${n + 1} [*a${n}]`)}`, "a.yaml")).toEqual(["too-deep 257:10"]);
  });

  it.each([
    ['a: 1\n"a": 2\n1: x\n"1": y', ["duplicate-key 2:1", "duplicate-key 4:1"]],
    ["a: 1\n---\nb: 2", ["several-documents 2:1"]],
    ["a: !env X\nb: !!timestamp 2030-01-01\nc: !!set { x }", ["1:4", "2:4", "3:4"].map((at) => `unknown-tag ${at}`)],
    ["a:\n\tb: 1", ["syntax 2:1"]],
    ["a: b: c", ["syntax 1:4"]],
    ["[a]: 1", ["syntax 1:1"]],
    ["a: *gone", ["bad-alias 1:4"]],
    ["a: &a [*a]", ["bad-alias 1:8"]],
    ["<<: 5", ["bad-merge 1:1"]],
    ["- 9007199254740993\n- .nan\n- 0x2000000000000e1", ["1:3", "2:3", "3:3"].map((at) => `inexact-number ${at}`)],
  ])("refuses %j", (text, expected) => expect(faults(text, "a.yaml")).toEqual(expected));

  it("locates through aliases and merges, and falls back to a parent", () => {
    const text = "base: &b { role: admin }\nlist:\n  - <<: *b\n    empty:\n  - *b\n";
    expect(underlined(text, "a.yaml", ["list", 0, "role"])).toBe("admin");
    expect(underlined(text, "a.yaml", ["list", 1, "role"], "key")).toBe("role");
    expect(underlined(text, "a.yaml", ["list", 0, "empty"])).toBe("empty");
    expect(underlined(text, "a.yaml", ["list", 1, "gone", 3])).toBe("*b");
  });
});

describe("JSON", () => {
  it.each([
    ['{\n "a": 1,\n "\\u0061": 2}', "duplicate-key 3:2"],
    ["[1,\n 2,\n]", "syntax 2:3"],
    ["[\n  // note\n 1]", "syntax 2:3"],
    ["{a: 1}", "syntax 1:2"],
    ['["a\\q"]', "syntax 1:4"],
    ['["a\n"]', "syntax 1:2"],
    ["[1\n\n", "syntax 1:3"],
    ["{}\n{}", "syntax 2:1"],
    ["", "syntax 1:1"],
    ["[-9007199254740993]", "inexact-number 1:2"],
    ["[9007199254740993.0]", "inexact-number 1:2"],
    ["[1e999]", "inexact-number 1:2"],
    ["[1e-999]", "inexact-number 1:2"],
  ])("refuses %j", (text, expected) => expect(faults(text, "a.json")).toEqual([expected]));

  it("keeps the largest exact integer, and ignores syntax inside text", () => {
    const value = [Number.MAX_SAFE_INTEGER, { "a:\\": '":[99999999999999999999' }];
    expect(parseData(JSON.stringify(value), "a.json").value).toEqual(value);
  });

  const documents = fc
    .letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(fc.integer(), fc.string(), fc.constantFrom(null, true, 0.5)),
        fc.array(tie("value"), { maxLength: 4 }),
        fc.dictionary(fc.string(), tie("value"), { maxKeys: 4 }),
      ),
    }))
    .value.map((value) => JSON.stringify(value));

  it("underlines exactly the value at every path", () => {
    const visit = (text: string, value: unknown, path: Path): void => {
      expect(underlined(text, "a.json", path)).toBe(JSON.stringify(value));
      expect(underlined(text, "a.json", [...path, "a key that is not there"])).toBe(JSON.stringify(value));
      if (typeof value !== "object" || value === null) return;
      for (const [key, child] of Object.entries(value))
        visit(text, child, [...path, Array.isArray(value) ? +key : key]);
    };
    fc.assert(fc.property(documents, (text) => visit(text, JSON.parse(text), [])));
  });

  it("has a placed diagnostic for whatever JSON.parse refuses", () => {
    const damage = fc.constantFrom(...'"\\,:[]{}0-.e \t\n', "");
    const property = fc.property(documents, fc.nat(), damage, (text, seed, character) => {
      const at = seed % text.length;
      const damaged = text.slice(0, at) + character + text.slice(at + 1);
      try {
        JSON.parse(damaged);
      } catch {
        expect(faults(damaged, "a.json").at(-1)).toMatch(/^syntax \d+:\d+$/);
      }
    });
    fc.assert(property, { numRuns: 2000 });
  });

  it("reads and locates in a file too large for YAML", () => {
    const row = JSON.stringify({ id: "x".repeat(1024) });
    const count = LIMITS.textFileBytes / 1024;
    const text = `[\n${lines(count, () => `${row},`)}{ "id": 5 }]`;
    const file = readDataFile(fileWith(text, "big.json"));
    expect(file.locate([count, "id"])).toMatchObject({ line: count + 2, column: 9, length: 1 });
    expect(() => readDataFile(fileWith(text, "big.yaml"))).toThrow("over the limit of 16 MiB");
    expect(() => parseData(`a: ${text}`, "<stdin>")).toThrow("Write it as JSON");
  });
});

it.each([
  ["a.json", `${"[".repeat(20_000)}${"]".repeat(20_000)}`],
  ["a.yaml", `a: ${"[".repeat(20_000)}${"]".repeat(20_000)}`],
  ["a.yaml", `${"- ".repeat(20_000)}x\n- y`],
])("refuses endless nesting in %s (%#)", (name, text) => expect(faults(text, name)[0]).toMatch(/^too-deep/));

describe("diagnose", () => {
  it("underlines the key of an unknown key, and names the path", () => {
    const problem = { path: ["a", 0, "nme"], message: 'Unknown key "nme".', hint: "Hint." };
    expect(parseData("a:\r\n  - nme: x", "a.yaml").diagnose(problem, "code")).toEqual({
      severity: "error",
      code: "code",
      message: 'a[0].nme: Unknown key "nme".',
      hint: "Hint.",
      at: { file: "a.yaml", line: 2, column: 5, length: 3 },
    });
  });

  it.each([
    ["007", "the number 7"],
    ["1e3", "the number 1000"],
    ["True", "the boolean true"],
    ["~", "null"],
  ])("shows the spelling %s where text was expected", (spelling, kind) => {
    const file = parseData(`id: ${spelling}`, "a.yaml");
    expect(file.diagnose({ path: ["id"], message: `Expected text, but got ${kind}.` })).toMatchObject({
      message: `id: Expected text, but YAML reads ${spelling} as ${kind}.`,
      hint: `Put it in quotes: "${spelling}".`,
    });
    expect(file.diagnose({ path: ["id"], message: `Expected a list, but got ${kind}.` }).hint).toBeUndefined();
  });
});
