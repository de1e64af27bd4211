import { evaluate } from "@marcbachmann/cel-js";
import { beforeAll, expect, test } from "vitest";
import { clausesOf } from "../../src/cel/clauses.js";
import { DRIVE } from "../support/drive.js";
import { allEngines, type Engines, fact, modelOf } from "../support/engines.js";
import { Random } from "../support/random.js";

let engines: Engines;
beforeAll(async () => {
  const served = DRIVE.replace(
    "}));\nconst doc",
    '})).iam({ collection: "folders", get: "view", kind: "drive.example.com/Folder" });\nconst doc',
  );
  engines = await allEngines(modelOf(served));
});

const TIMES = ["2020-01-01T00:00:00Z", "2020-01-01T00:00:00.001Z", "2031-06-01T12:00:00+02:00"];
const TEXTS = ["folders/a", "folders/", "a", "", "drive.example.com", "drive.example.com/Folder"];
const condition = (expression: string) => ({ expression, clauses: clausesOf(expression) });

function randomExpression(random: Random, depth: number): string {
  const inner = () => randomExpression(random, depth - 1);
  const [attribute, text] = [
    `resource.${random.pick(["name", "type", "service"])}`,
    () => JSON.stringify(random.pick(TEXTS)),
  ];
  const [time, comparison] = [`timestamp("${random.pick(TIMES)}")`, random.pick(["<", "<=", ">", ">=", "==", "!="])];
  if (depth > 0)
    return random.pick([
      () => `!(${inner()})`,
      () => `(${inner()}) && (${inner()})`,
      () => `(${inner()}) || (${inner()})`,
    ])();
  return random.pick([
    `request.time ${comparison} ${time}`,
    `${time} ${comparison} request.time`,
    `${attribute} ${random.pick(["==", "!="])} ${text()}`,
    `${attribute} in [${text()}, ${text()}]`,
    `${attribute}.${random.pick(["startsWith", "endsWith"])}(${text()})`,
    random.pick(["true", "false"]),
  ]);
}

test("every engine agrees with a CEL library on random expressions, stored or brought", async () => {
  const random = new Random(7);
  const expressions = Array.from({ length: 120 }, (_, position) => randomExpression(random, position % 4));
  const grants = expressions.map((expression, position) => ({
    ...fact(`user:${position}`, "reader", "folder:a"),
    condition: condition(expression),
  }));
  await engines.replace(grants.filter((_, position) => position % 3));
  for (const [position, expression] of expressions.entries()) {
    const time = random.pick(TIMES);
    const expected = evaluate(expression, {
      request: { time: new Date(time) },
      resource: { name: "folders/a", type: "drive.example.com/Folder", service: "drive.example.com" },
    });
    const extras = { context: { request: { time } }, facts: position % 3 ? [] : [grants[position]] };
    expect(await engines.check(`user:${position}`, "view", "folder:a", extras), `${expression} at ${time}`).toBe(
      expected,
    );
  }
});

test("with no time given it is now, and a time that cannot be read neither grants nor lifts a ban", async () => {
  const until = (year: number) => condition(`request.time < timestamp("${year}-01-01T00:00:00Z")`);
  await engines.replace([
    { ...fact("user:ana", "reader", "folder:a"), condition: until(2999) },
    fact("user:bo", "reader", "folder:a"),
    { ...fact("user:bo", "blocked", "folder:a"), condition: until(2001) },
  ]);
  for (const subject of ["user:ana", "user:bo"]) {
    expect(await engines.check(subject, "open", "folder:a")).toBe(true);
    for (const time of ["soon", 5, null, false])
      expect(await engines.check(subject, "open", "folder:a", { context: { request: { time } } })).toBe(false);
  }
});

test.each([
  ["request.time.getHours('UTC') < 9", /one side of/],
  ["request.host == 'a'", /request.host.*not supported/],
  ["resource.name.matches('a')", /matches\(\) is not supported/],
  ["resource.name < 'a'", /cannot be compared with </],
  ["resource.name == resource.type", /must be a string/],
  ["request.time < '2020'", /only be compared with timestamp/],
  ["request.time < timestamp('2020-02-30T00:00:00Z')", /not an RFC 3339 time/],
  ["resource.name ==", /not valid CEL/],
  ["1", /not a supported test/],
  [Array(12).fill("(resource.name == 'a' || resource.name == 'b')").join(" && "), /more than 256 tests/],
  ["!".repeat(5000) + "true", /longer than 4096/],
])("%.50s is refused with its reason", (expression, reason) => {
  expect(() => clausesOf(expression)).toThrow(reason);
});
