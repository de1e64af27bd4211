import { beforeAll, expect, test } from "vitest";
import { withCompiledCel } from "../../src/cel/index.js";
import { notesOn } from "../../src/cli/commands/list.js";
import { Catalog } from "../../src/model/catalog.js";
import { problemText } from "../../src/model/problem.js";
import { crossCheck } from "../../src/testing/cross-check/run.js";
import { authorizerEngine } from "../../src/testing/engines.js";
import { allEngines, type Engines, fact, modelOf } from "../support/engines.js";

const SOURCE = `import { allOf, anyOf, except, policy, principal, provided, required, resource, when } from "rolesmith";
import type { Params, Request } from "rolesmith";
const isLive = when(({ context }: Request<{ live: boolean }>) => context.live);
const isLocked = when(({ context }: Request<{ lock: { on: boolean; by: string } }>) => context.lock.on);
const inQuota = when(({ params }: Params<{ used: number; most: number }>) => params.used <= params.most);
const hasTicket = when(({ context }: Request<{ ticket?: string }>) => required(context.ticket) !== "");
const isRoot = when(({ subject }: Request) => subject === "user:root");
const user = principal("user");
const team = resource("team").roles({ member: [user, provided(user, inQuota), "team#member"] });
const shelf = resource("shelf")
  .links({ parent: ["shelf", provided("shelf", isLive)] })
  .roles({ keeper: [user, "team#member"] })
  .permissions((shelf) => ({ browse: anyOf(shelf.keeper, shelf.parent("browse")) }));
const book = resource("book")
  .roles({ owner: user, reader: [user, "user:*"], editor: user, barred: [user, provided(user, inQuota)] })
  .permissions((book) => ({
    read: anyOf(book.owner, allOf(book.reader, isLive), allOf(book.editor, hasTicket)),
    edit: except(book.editor, isLocked),
    borrow: except(book.reader, book.barred),
  }));
const hall = resource("hall").permissions(() => ({ enter: isLive, repair: isRoot }));
export default policy("library", { types: [user, team, shelf, book, hall] });`;

let engines: Engines;
beforeAll(async () => {
  engines = await allEngines(modelOf(SOURCE));
});

const carrying = (name: string, values: object, ...parts: Parameters<typeof fact>) => ({
  ...fact(...parts),
  condition: { name, values },
});
/** Each unknown condition with the fields that it names. */
const doubts = ({ unknown }) =>
  unknown?.map(({ condition, problems }) => [condition, ...problems.map(({ path }) => path.join("."))]);
const LIVE = [["isLive", "context.live"]];

test("each of the three lists names the condition and the field", async () => {
  await engines.replace([fact("user:cy", "reader", "book:a")]);
  const lists = async (context?: object) => [
    await engines.listResources("user:cy", "read", "book", { context }),
    await engines.listSubjects("user", "read", "book:a", { context }),
    await engines.listPermissions("user:cy", "book:a", { context }),
  ];
  expect((await lists()).map(doubts)).toEqual([LIVE, LIVE, LIVE]);
  expect((await lists({ live: "yes" })).map(doubts)).toEqual([LIVE, LIVE, LIVE]);
  expect(await lists({ live: false })).toStrictEqual([
    { resources: [], next: null, open: false },
    { everyone: false, subjects: [], next: null, open: false },
    { permissions: ["borrow"], roles: ["reader"], next: null },
  ]);
  expect(await engines.wire("list_resources", { subject: "user:cy", permission: "read", type: "book" })).toMatchObject({
    resources: [],
    unknown: [{ condition: "isLive", given: [] }],
  });
  expect(notesOn((await lists({ liev: true }))[0]!)).toEqual([
    "The list may be incomplete: the condition isLive is unknown.",
    '  context.liev: Unknown key "liev". Did you mean "live"?',
  ]);
});

test("a condition that could not have changed the list is not named", async () => {
  await engines.replace([
    fact("user:ana", "owner", "book:a"),
    fact("user:ana", "reader", "book:a"),
    fact("user:ed", "editor", "book:b"),
    fact("user:ed", "owner", "book:c"),
    fact("user:ed", "reader", "book:c"),
  ]);
  expect(await engines.listResources("user:ana", "read", "book")).not.toHaveProperty("unknown");
  expect(await engines.listResources("user:ana", "edit", "book")).not.toHaveProperty("unknown");
  expect(await engines.listSubjects("user", "read", "book:a")).not.toHaveProperty("unknown");
  expect(doubts(await engines.listResources("user:ed", "read", "book"))).toEqual([["hasTicket", "context.ticket"]]);
});

test("under except, an unknown condition leaves a resource out, or makes a subject an exception", async () => {
  await engines.replace([
    fact("user:ed", "editor", "book:a"),
    fact("user:*", "reader", "book:a"),
    carrying("inQuota", { most: 3 }, "user:eve", "barred", "book:a"),
  ]);
  expect(doubts(await engines.listResources("user:ed", "edit", "book", { context: { lock: { on: 1 } } }))).toEqual([
    ["isLocked", "context.lock.by", "context.lock.on"],
  ]);
  const borrowers = await engines.listSubjects("user", "borrow", "book:a");
  expect(borrowers).toMatchObject({ everyone: true, except: ["user:eve"] });
  expect(doubts(borrowers)).toEqual([["inQuota", "context.used"]]);
});

test("conditions on facts are found through links and nested usersets, and every page names them", async () => {
  await engines.replace([
    carrying("inQuota", { most: 3 }, "user:cy", "member", "team:inner"),
    fact("team:inner#member", "member", "team:outer"),
    fact("team:outer#member", "keeper", "shelf:z"),
    fact("user:cy", "keeper", "shelf:a"),
    fact("shelf:a", "parent", "shelf:b"),
    carrying("isLive", {}, "shelf:b", "parent", "shelf:c"),
    carrying("isLive", {}, "shelf:empty", "parent", "shelf:z"),
  ]);
  const quota = ["inQuota", "context.used"];
  for (const after of [null, "shelf:a"]) {
    const page = await engines.listResources("user:cy", "browse", "shelf", { limit: 1, after });
    expect([page.resources, doubts(page)]).toEqual([[after ? "shelf:b" : "shelf:a"], [quota, ...LIVE]]);
  }
  expect(doubts(await engines.listSubjects("user", "browse", "shelf:z"))).toEqual([quota]);
});

test("a chain too long to try link by link still names its conditions, in little memory", async () => {
  const chain = Array.from({ length: 150 }, (_, level) => fact(`shelf:${level}`, "parent", `shelf:${level + 1}`));
  engines.wasm.replace([
    ...chain,
    fact("team:t#member", "keeper", "shelf:top"),
    carrying("inQuota", { most: 3 }, "user:cy", "member", "team:t"),
    carrying("isLive", {}, "shelf:top", "parent", "shelf:0"),
  ]);
  expect(doubts(engines.wasm.listResources("user:cy", "browse", "shelf"))).toEqual([
    ["inQuota", "context.used"],
    ...LIVE,
  ]);
  expect(engines.wasm.memoryBytes).toBeLessThan(2 ** 28);
});

test("a list that a condition alone might open says so, though no fact names anything", async () => {
  await engines.replace([]);
  expect(doubts(await engines.listResources("user:cy", "enter", "hall"))).toEqual(LIVE);
  expect(doubts(await engines.listSubjects("user", "enter", "hall:a"))).toEqual(LIVE);
  expect(await engines.listSubjects("user", "repair", "hall:a")).toStrictEqual({
    everyone: false,
    subjects: [],
    next: null,
    open: true,
  });
});

test("CEL is unknown when the time cannot be read, also on a role that no declared condition bears on", async () => {
  const expression = 'request.time < timestamp("2999-01-01T00:00:00Z")';
  const facts = withCompiledCel([{ ...fact("user:cy", "owner", "book:a"), condition: { expression } }], []).value;
  await engines.replace(facts);
  expect(await engines.listResources("user:cy", "owner", "book")).toStrictEqual({
    resources: ["book:a"],
    next: null,
    open: false,
  });
  for (const time of ["noon", 12, null]) {
    const { unknown } = await engines.listSubjects("user", "owner", "book:a", { context: { request: { time } } });
    expect(unknown!.map(({ condition, problems }) => [condition, problemText(problems[0]!)])).toEqual([
      [expression, expect.stringContaining("context.request.time: Expected an instant")],
    ]);
  }
});

test("the cross-checks catch a list that keeps quiet", async () => {
  const honest = authorizerEngine("wasm", engines.wasm);
  const quiet = { ...honest, list: async (question) => ({ ...(await honest.list(question)), unknown: undefined }) };
  const file = { path: "", facts: [fact("user:cy", "reader", "book:a")], cases: [] };
  const run = async (engine) => (await crossCheck(new Catalog(engines.build.model), file, [engine])).wasm!;
  expect((await run(honest)).disagreements).toEqual([]);
  expect((await run(quiet)).disagreements[0]!.message).toContain("does not say that the condition isLive is unknown");
});
