import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import type { Model } from "../../src/model/model.js";
import { generateRego } from "../../src/rego/index.js";
import { allEngines, fact } from "../support/engines.js";
import { anyOf, documents, held, link, modelOf, permission, role, through } from "../testing/support.js";

const numbered = (prefix: string, count: number) => Array.from({ length: count }, (_, index) => `${prefix}${index}`);
const lengthOf = (model: Model) => {
  const { files, data = "" } = generateRego(model);
  return files.get("policy.rego")!.length + data.length;
};

/** Each role includes the next, and has a permission of its own. */
function chainOf(length: number): Model {
  const names = numbered("r", length);
  const roles = names.map((name, position) => role(name, undefined, names.slice(position + 1, position + 2)));
  return modelOf({ doc: [...roles, ...names.map((name) => permission(`can-${name}`, held(name)))] });
}

test("a policy with two roles has a few lines of its own, and only the library that it reaches", () => {
  const { files } = generateRego(documents);
  expect([...files.keys()].filter((name) => !name.startsWith("lib/"))).toEqual(["policy.rego"]);
  expect(files.get("policy.rego")!.split("\n").length).toBeLessThanOrEqual(150);
  expect([...files.values()].join()).not.toMatch(/\b(strays|statements|usersets_on|links_on|keys_on)\b/);
});

test("each rule of the example policies' Rego is used, or can be asked", () => {
  for (const policy of readdirSync("generated")) {
    const names = readdirSync(`generated/${policy}`, { recursive: true, encoding: "utf8" });
    const texts = names
      .filter((name) => name.endsWith(".rego"))
      .map((name) => readFileSync(`generated/${policy}/${name}`, "utf8"));
    const bodies = texts.join("\n").replace(/^(default )?\w+|^\s*#.*/gm, "");
    const inner = texts
      .filter((text) => /^package \w+\./m.test(text))
      .flatMap((text) => text.match(/^\w+(?=\()/gm) ?? []);
    expect(
      inner.filter((rule) => !new RegExp(`\\b${rule}\\(`).test(bodies)),
      policy,
    ).toEqual([]);
  }
});

test("a chain of roles ten times as long has ten times the tables, and the same entry points", () => {
  const [short, long] = [chainOf(200), chainOf(2000)];
  expect(lengthOf(long) / lengthOf(short)).toBeLessThan(12);
  expect(generateRego(long).entrypoints).toEqual(generateRego(short).entrypoints);
});

test("the top of a long chain of roles holds the last, on every engine", async () => {
  const engines = await allEngines(chainOf(700));
  await engines.replace([fact("user:top", "r0", "doc:1"), fact("user:low", "r699", "doc:1")]);
  expect(await engines.check("user:top", "can-r699", "doc:1")).toBe(true);
  expect(await engines.check("user:low", "can-r698", "doc:1")).toBe(false);
  expect((await engines.listResources("user:top", "can-r699", "doc")).resources).toEqual(["doc:1"]);
});

test("permissions that mean the same are stated once, and still hold, also as a ban", async () => {
  const roles = numbered("r", 20);
  const wide = anyOf(...roles.map(held));
  const model = modelOf({
    org: [...roles.map((name) => role(name)), permission("first", wide), permission("second", wide)],
    doc: [
      link("org", "org"),
      role("reader"),
      permission("open", { kind: "except", kept: held("reader"), removed: through("org", "second") }),
    ],
  });
  // A name of one letter, as the keys of the WASM's own data might have.
  const engines = await allEngines({ ...model, name: "c" });
  expect(engines.build.files.get("policy.rego")).toMatch(/"second": \{"any": \["first"\]/);
  const readers = ["user:ana", "user:bo"].map((user) => fact(user, "reader", "doc:1"));
  await engines.replace([...readers, fact("org:o", "org", "doc:1"), fact("user:ana", "r7", "org:o")]);
  expect(await engines.check("user:ana", "second", "org:o")).toBe(true);
  expect(await engines.check("user:ana", "open", "doc:1")).toBe(false);
  expect(await engines.listSubjects("user", "open", "doc:1")).toMatchObject({ subjects: ["user:bo"] });
});
