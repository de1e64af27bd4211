import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { diffRules } from "../../src/analysis/diff/rules.js";
import { AccessDeniedError, InputError } from "../../src/runtime/index.js";
import { rolesmith } from "../support/command.js";
import { agreed, allEngines, type Engines, fact, folderWith, modelOf } from "../support/engines.js";

const SOURCE = `import { allOf, except, policy, principal, provided, resource, rule, when } from "rolesmith";
import type { Instant, Params, Request } from "rolesmith";

const expires = when(({ values }: Request<object, { until: Date; from?: Date; note?: bigint }>) => Date.now() < values.until.getTime());
const spelt = when(({ params }: Params<{ since: string | Date }>) => typeof params.since !== "string");
const launched = when(() => new Date() >= new Date("2035-01-01T00:00:00Z"));
const evenTime = when(() => Date.now() % 2 === 0);
const oddTime = when(() => Date.now() % 2 === 1);
const fresh = when(({ context }: Request<{ user: { seen: Date; serial: bigint } }>) => Date.now() - context.user.seen.getTime() < 60_000);
const stamped = when(({ context }: Request<{ stamp: Instant }>) => context.stamp !== "");
const dated = when(({ context }: Request<{ stamp: Date }>) => context.stamp.getTime() > 0);
const loose = when(({ context }: Request<{ loose: unknown }>) => context.loose instanceof Date);

const user = principal("user");
const doc = resource("doc")
  .roles({ guest: [provided(user, expires), provided(user, spelt)], owner: [user] })
  .permissions((doc) => ({
    preview: allOf(doc.owner, launched),
    early: except(doc.owner, launched),
    even: allOf(doc.owner, evenTime),
    torn: allOf(doc.owner, evenTime, oddTime),
    edit: allOf(doc.owner, fresh),
    sign: allOf(doc.owner, stamped),
    file: allOf(doc.owner, dated),
    peek: allOf(doc.owner, loose),
  }));

export default policy("timed", {
  types: [user, doc],
  rules: {
    time: rule(() => Date.now()),
    open: rule(({ closes }: { closes: Date; now?: string }) => new Date() < closes),
  },
});`;

const [PAST, SOON, LATE] = ["2001-01-01T00:00:00Z", "2990-01-01T00:00:00Z", "2999-01-01T00:00:00Z"] as const;
const OWNERS = ["doc:a", "doc:b", "doc:c", "doc:d"].map((doc) => fact("user:ana", "owner", doc));
const guest = (name: string, values: object) => ({ ...fact("user:bo", "guest", "doc:a"), condition: { name, values } });

let engines: Engines;
beforeAll(async () => {
  engines = await allEngines(modelOf(SOURCE));
});
afterEach(() => vi.restoreAllMocks());

const onClients = async (ask: (client: Engines["wasm"] | Engines["sidecar"]) => unknown) =>
  agreed({ wasm: ask(engines.wasm), sidecar: await ask(engines.sidecar) });

describe("the request's time", () => {
  test("a rule reads the engine's clock, unless the call gives a time", async () => {
    const before = Date.now();
    const times = [
      engines.wasm.rules.time!(),
      await engines.sidecar.rules.time!(),
      engines.reference.rule("time", null),
    ];
    for (const time of [...times, await engines.wire("rules/time", {})])
      expect(time).toSatisfy((time: number) => time >= before && time <= Date.now());
    for (const now of [PAST, new Date(PAST)])
      expect(await onClients((client) => client.rules.time!(null, { now }))).toBe(Date.parse(PAST));
    expect(engines.reference.rule("time", null, PAST)).toBe(Date.parse(PAST));
  });

  test("a rule's own field called now does not set it", async () => {
    const input = { closes: "2002-01-01T00:00:00Z", now: PAST };
    expect(await engines.wire("rules/open", input)).toBe(false);
    expect(await onClients((client) => client.rules.open!({ ...input, closes: new Date(input.closes) }))).toBe(false);
    expect(await engines.wire("outcome", { rule: "open", input, now: PAST })).toMatchObject({ results: [true] });
  });

  test("it reaches checks, batches, lists and explanations, also under except", async () => {
    await engines.replace(OWNERS);
    for (const [now, isOut] of [
      [PAST, false],
      [LATE, true],
      [PAST, false],
    ] as const) {
      expect(await engines.check("user:ana", "preview", "doc:a", { now })).toBe(isOut);
      expect(await engines.check("user:ana", "early", "doc:a", { now })).toBe(!isOut);
      expect((await engines.explain("user:ana", "preview", "doc:a", { now })).allowed).toBe(isOut);
      expect((await engines.listResources("user:ana", "preview", "doc", { now })).resources).toHaveLength(
        isOut ? 4 : 0,
      );
      expect(await engines.listSubjects("user", "preview", "doc:a", { now })).toMatchObject({
        subjects: isOut ? ["user:ana"] : [],
      });
      expect((await engines.listPermissions("user:ana", "doc:a", { now })).permissions.includes("preview")).toBe(isOut);
    }
    const batch = [PAST, new Date(LATE)].map((now) => ({
      subject: "user:ana",
      permission: "preview",
      resource: "doc:a",
      now,
    }));
    expect(await onClients((client) => client.checkMany(batch))).toEqual([false, true]);
  });

  test("it is CEL's request.time too", async () => {
    const clauses = [[{ attribute: "request.time", operator: ">", value: Date.parse(SOON) }]];
    const facts = [{ ...fact("user:cy", "owner", "doc:a"), condition: { expression: "later", clauses } }];
    expect(await engines.check("user:cy", "owner", "doc:a", { facts })).toBe(false);
    expect(await engines.check("user:cy", "owner", "doc:a", { facts, now: LATE })).toBe(true);
  });

  test("the clock is read once for a check, a batch or a list, and anew for the next", async () => {
    await engines.replace(OWNERS);
    let ticks = Date.parse(PAST);
    vi.spyOn(Date, "now").mockImplementation(() => ticks++);
    const { wasm, reference } = engines;
    const twice = <Answer>(ask: () => Answer) => [ask(), ask()];
    expect(twice(() => wasm.check("user:ana", "torn", "doc:a"))).toEqual([false, false]);
    expect(twice(() => wasm.check("user:ana", "torn", "doc:a", { context: {} }))).toEqual([false, false]);
    expect(twice(() => wasm.check("user:ana", "even", "doc:a")).sort()).toEqual([false, true]);
    const batch = OWNERS.map(({ resource }) => ({ subject: "user:ana", permission: "even", resource }));
    expect(twice(() => wasm.checkMany(batch).filter(Boolean).length).sort()).toEqual([0, 4]);
    for (const lister of [wasm, reference])
      expect(twice(() => lister.listResources("user:ana", "even", "doc").resources.length).sort()).toEqual([0, 4]);
  });

  test("a time that cannot be read is refused, and never replaced by the clock", async () => {
    await engines.replace(OWNERS);
    for (const now of ["soon", "", 5, new Date(NaN)] as never[]) {
      expect(() => engines.wasm.check("user:ana", "early", "doc:a", { now })).toThrow(/now: Expected a time/);
      expect(() => engines.wasm.rules.time!(null, { now })).toThrow(/now: Expected a time/);
    }
    for (const now of ["soon", 5, false]) {
      expect(await engines.wire("check", { subject: "user:ana", permission: "owner", resource: "doc:a", now })).toBe(
        false,
      );
      expect(await engines.wire("outcome", { rule: "time", input: null, now })).toMatchObject({ results: [] });
    }
  });
});

describe("Dates for conditions", () => {
  test("a fact's values take a real one or its text, stored or brought", async () => {
    for (const until of [new Date(SOON), SOON]) {
      const facts = [guest("expires", { until, note: 1n })];
      await engines.replace([]);
      expect(await onClients((client) => client.check("user:bo", "guest", "doc:a", { facts }))).toBe(true);
      await engines.replace(facts);
      expect(await engines.check("user:bo", "guest", "doc:a")).toBe(true);
      expect(await engines.check("user:bo", "guest", "doc:a", { now: LATE })).toBe(false);
    }
  });

  test("a stored one is text, is kept though unread, and can be removed as it was given", async () => {
    const facts = [guest("expires", { until: new Date(SOON), from: new Date(PAST) })];
    await engines.replace(facts);
    const stored = await (await fetch(`${engines.url}/v1/data/rolesmith/timed`)).text();
    expect(stored).toContain('{"from":"2001-01-01T00:00:00.000Z","until":"2990-01-01T00:00:00.000Z"}');
    engines.wasm.write({ remove: facts });
    expect(engines.wasm.check("user:bo", "guest", "doc:a")).toBe(false);
  });

  test("an invalid or misspelt one is refused when it is written", () => {
    const write = (values: object) => () => engines.wasm.write({ add: [guest("expires", values)] });
    expect(write({ until: new Date(NaN) })).toThrow(/until: Expected a Date/);
    expect(write({ until: SOON, form: new Date(PAST) })).toThrow(/Unknown key "form"/);
  });

  test("params tell one from text, whether the fact or the context gives it", async () => {
    for (const since of [new Date(PAST), PAST]) {
      const ask = (values: object, context: object) =>
        onClients((client) =>
          client.check("user:bo", "guest", "doc:b", {
            context,
            facts: [{ ...guest("spelt", values), resource: "doc:b" }],
          }),
        );
      expect([await ask({ since }, {}), await ask({}, { since })]).toEqual([since !== PAST, since !== PAST]);
    }
  });

  test("a context takes a row, and an invalid Date leaves the condition unknown", async () => {
    await engines.replace(OWNERS);
    const extras = (seen: Date) => ({ context: { user: { seen, serial: 1n }, socket: new Map() }, now: SOON });
    const edit = (seen: Date) => onClients((client) => client.check("user:ana", "edit", "doc:a", extras(seen)));
    expect([await edit(new Date(SOON)), await edit(new Date(PAST)), await edit(new Date(NaN))]).toEqual([
      true,
      false,
      false,
    ]);
    const assert = () => engines.wasm.assert("user:ana", "edit", "doc:a", extras(new Date(NaN)));
    expect(assert).toThrow(AccessDeniedError);
    expect(assert).toThrow(/context\.user\.seen: .*an invalid Date/);
  });

  test("conditions that differ on one key each get only their own type", async () => {
    await engines.replace(OWNERS);
    const ask = (permission: string, context: object) =>
      onClients((client) => client.check("user:ana", permission, "doc:a", { context }));
    expect([await ask("file", { stamp: new Date(PAST) }), await ask("sign", { stamp: new Date(PAST) })]).toEqual([
      true,
      false,
    ]);
    expect(await ask("sign", { stamp: PAST })).toBe(true);
    await expect(ask("peek", { loose: new Date(PAST) })).rejects.toThrow(InputError);
  });
});

describe("the tools", () => {
  const CASES = `now: ${PAST}
facts:
  - { subject: "user:ana", relation: owner, resource: "doc:a" }
  - { subject: "user:bo", relation: guest, resource: "doc:a", condition: { name: expires, values: { until: 2002-01-01T00:00:00Z } } }
cases:
  - { check: { subject: "user:bo", permission: guest, resource: "doc:a" }, expect: true }
  - { check: { subject: "user:bo", permission: guest, resource: "doc:a" }, now: ${SOON}, expect: false }
  - { list_subjects: { type: user, permission: guest, resource: "doc:a" }, expect: ["user:bo"] }
  - { check: { subject: "user:ana", permission: edit, resource: "doc:a", context: { user: { seen: { $date: ${PAST} } } } }, expect: true }
  - { rule: open, input: { closes: 2002-01-01T00:00:00Z }, expect: true }
  - { rule: open, input: { closes: 2002-01-01T00:00:00Z }, now: ${SOON}, expect: false }
`;
  let project: string;
  beforeAll(() => {
    project = folderWith({
      "policies/timed/policy.ts": SOURCE,
      "policies/timed/time.cases.yaml": CASES,
      "bad.cases.yaml": CASES.replace(`now: ${SOON}`, "now: tomorrow"),
      "facts.yaml": CASES.slice(CASES.indexOf("facts:"), CASES.indexOf("cases:")),
      "input.yaml": "closes: 2002-01-01T00:00:00Z",
    });
  });

  test("test gives cases, the functions and the golden table a fixed time", async () => {
    const { exitCode, stdout, stderr } = await rolesmith(project, "test timed --update --samples 20");
    expect({ exitCode, stderr }, stdout).toEqual({ exitCode: 0, stderr: "" });
    const golden = readFileSync(join(project, "policies/timed/roles.golden.txt"), "utf8");
    expect(golden).toMatch(/^doc#owner -> doc#even$/m);
    expect((await rolesmith(project, "test timed --cases bad.cases.yaml")).stderr).toMatch(
      /bad.cases.yaml:7:.*now: Expected a time/,
    );
  });

  test.each([
    ["check timed user:bo guest doc:a --facts facts.yaml", "allow"],
    ["list resources timed user:bo guest doc --facts facts.yaml", "doc:a"],
    ["eval timed open --input input.yaml", "true"],
  ])("%s takes --now", async (line, output) => {
    expect((await rolesmith(project, `${line} --now ${PAST}`)).stdout).toBe(output);
    expect(await rolesmith(project, `${line} --now 2001`)).toMatchObject({ exitCode: 2, stdout: "" });
  });

  test("diff shows a change with the time that it needs", () => {
    const [before, after] = ["<", "<="].map((less) => modelOf(SOURCE.replace("new Date() <", `new Date() ${less}`)));
    const { status, examples } = diffRules(before!, after!).find(({ name }) => name === "open")!;
    const [{ input, now }] = examples as [{ input: { closes: string }; now: string }];
    expect([status, Date.parse(input.closes)]).toEqual(["wider", Date.parse(now)]);
  });
});
