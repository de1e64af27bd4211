import { expect, test } from "vitest";
import { DOCS, HEAD, project, tuple } from "./support.js";

const PARAMETERS =
  "n: int, u: uint, d: double, b: bool, s: string, t: timestamp, span: duration, ip: ipaddress, " +
  "words: list<string>, counts: list<int>, times: list<timestamp>, tags: map<string>, spans: map<duration>";
const CONTEXT = {
  n: "7",
  u: 2,
  d: 1.5,
  b: true,
  s: "a-b/c",
  t: "2030-01-01T10:30:00Z",
  span: "90000000us",
  ip: "2001:db8::1",
  words: ["x", "y"],
  counts: [1, 2],
  times: ["2030-01-01T11:30:00+01:00"],
  tags: { kind: "open" },
  spans: { short: "1s" },
};

/** "unknown" where CEL raises an error, or where the translation cannot be exact. */
const ANSWERS: [string, boolean | "unknown"][] = [
  ["n / 2 == 3 && -n / 2 == -3 && n % 4 == 3 && n - (2 - 1) == 6 && (n + 1) * 2 == 16", true],
  ["n / (n - 7) != 1", "unknown"],
  ["u - 3u != 0u", "unknown"],
  ["d > 1.0 && d < double(n) && double(n) * 2.0 == 14.0", true],
  ["d + 1.0 > 0.0", "unknown"],
  ["(b ? n : 0) + 1 == 8 && 1 != 2 && b > false", true],
  ['s.startsWith("a") && s.endsWith("c") && s.contains("-") && size(s) == 5 && s + string(n) == "a-b/c7"', true],
  ['s.matches("(?i)^A\\\\-[[:alpha:]]/.$") && !s.matches("\\\\s")', true],
  ['t + span == timestamp("2030-01-01T10:31:30Z") && t - span < t && span > duration("1m")', true],
  ['t in times && t.getHours() == 10 && t.getHours("-11:00") == 23 && t.getDayOfWeek() == 2', true],
  ["timestamp(s) != t", "unknown"],
  ['ip == ipaddress("2001:0db8:0:0:0:0:0:1") && ip.in_cidr("2001:db8::/32") && ip != null', true],
  ['ip.in_cidr("2001:db8::" + "1")', "unknown"],
  ['words == ["x", "y"] && words != [] && "y" in words + ["z"] && !(s in [])', true],
  ['words == ["y", "x"]', false],
  ["counts.all(c, c > 0) && counts.exists_one(c, c == 2) && counts.map(c, c * 2)[1] + 1 == 5", true],
  ["counts.filter(n, n > 1).size() == 1 && counts.map(c, c > 1, c + 1).exists(c, c + 1 == 4)", true],
  ['has(tags.kind) && tags.exists(k, tags[k] == "open") && spans.short == duration("1000ms") && tags == tags', true],
  ['has(tags.other) && tags.other == "x"', false],
  ['tags.other != "x"', "unknown"],
  ['!(tags["toString"] == "x")', "unknown"],
  ['words[2] != "x"', "unknown"],
  ['words[-1] == "y"', "unknown"],
  ['tags.other == "x" || b', true],
  ['tags.other == "x" || tags.kind == "open"', true],
  ['tags.other == "x" || tags.kind == "shut"', "unknown"],
  ['tags.other == "x" && tags.kind == "shut"', false],
  ['tags.other == "x" && tags.kind == "open"', "unknown"],
  ['n in [1, 7] && u in [2u] && d in [1.5] && b in [true] && !(s in ["a", "b"]) && [5, 6][1] + 1 == 7', true],
  ['[ipaddress("10.0.0.1"), ip].exists(one, one == ip) && ip in [ip] && size(tags) == 1 && s < s + "z"', true],
  ['words.exists_one(word, tags[word] == "x" || word == "x")', "unknown"],
  ['words.all(word, tags[word] != "x")', "unknown"],
  ["tags.other != null", "unknown"],
  ["t != null && span != null && !(n + 1 == null) && null != words", true],
  ["true", true],
];

test("a condition is true, false or unknown as its CEL is", async () => {
  const relations = ANSWERS.map(
    (_, index) => `    define yes${index}: [user with c${index}]\n    define no${index}: viewer but not yes${index}\n`,
  );
  const conditions = ANSWERS.map(([cel], index) => `condition c${index}(${PARAMETERS}) {\n  ${cel}\n}\n`);
  const store = {
    model: DOCS + relations.join("") + conditions.join(""),
    tuples: [
      tuple("user:ana", "viewer", "doc:1"),
      ...ANSWERS.map((_, index) =>
        tuple("user:ana", `yes${index}`, "doc:1", { name: `c${index}`, context: { b: true } }),
      ),
    ],
    tests: ANSWERS.map(([name, answer], index) => {
      const assertions = { [`yes${index}`]: answer === true, [`no${index}`]: answer === false };
      return { name, check: [{ user: "user:ana", object: "doc:1", context: CONTEXT, assertions }] };
    }),
  };
  const { assertions, leftOut, warnings } = await project({ "store.fga.yaml": store }).pass(["wasm", "reference"]);
  expect([assertions.check, leftOut]).toEqual([2 * ANSWERS.length, []]);
  expect(warnings.map(({ message }) => message)).toContain(
    'The condition "c4" does arithmetic on doubles, so it is unknown when one of them has a fraction.',
  );
});

function limited(parameters: string, cel: string): string {
  return `${HEAD}type doc\n  relations\n    define viewer: [user with limit]\ncondition limit(${parameters}) {\n  ${cel}\n}\n`;
}

test.each([
  ["d * 0.5 > 1.0", "it does arithmetic with 0.5"],
  ["s.matches(s)", "the pattern of matches() is not a constant"],
  ['s.matches("(a)\\\\1")', "its regular expression uses \\1"],
  ["s.reverse() == s", 'reverse() has no translation for string, in "s.reverse()"'],
  ["other > 1", "other is not one of its parameters"],
  ["d >", "it is not valid CEL"],
])("%s is refused at its line", (cel, reason) => {
  const { run } = project({ "model.fga": limited("d: double, s: string", cel) });
  expect(run).toThrow(`model.fga:7:11: The condition "limit" cannot be imported: ${reason}`);
});

test("a value that cannot be kept exactly stops the import", () => {
  const tuples = [tuple("user:ana", "viewer", "doc:1", { name: "limit", context: { span: "1500us" } })];
  const { run } = project({ "store.fga.yaml": { model: limited("span: duration", 'span > duration("1ms")'), tuples } });
  expect(run).toThrow('The duration "1500us" is finer than a millisecond.');
});

test("an assertion with such a value is left out", () => {
  const check = [{ user: "user:ana", object: "doc:1", context: { span: "1500us" }, assertions: { viewer: false } }];
  const { run } = project({
    "store.fga.yaml": { model: limited("span: duration", 'span > duration("1ms")'), tests: [{ check }] },
  });
  expect(run().leftOut).toMatchObject([{ kind: "assertion", count: 1, reason: expect.stringContaining("exactly") }]);
});
