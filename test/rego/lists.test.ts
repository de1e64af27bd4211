import { beforeAll, describe, expect, test } from "vitest";
import type { Reason } from "../../src/model/answers.js";
import { DRIVE } from "../support/drive.js";
import { allEngines, type Engines, fact, modelOf } from "../support/engines.js";
import { ODD_IDS } from "../support/random-model.js";

const CONDITIONAL = `import { anyOf, except, policy, principal, provided, resource, when } from "rolesmith";
import type { Request } from "rolesmith";
const isOpenDay = when(({ context }: Request<{ open: boolean }>) => context.open);
const isRoot = when(({ subject }: Request<{ open?: boolean }>) => subject === "user:root");
const isPublic = when(({ resource }: Request<{ open?: boolean }>) => resource.startsWith("doc:public"));
const user = principal("user");
const doc = resource("doc")
  .roles({ viewer: user, guest: provided(user, isOpenDay), banned: user })
  .permissions((doc) => ({
    visit: except(anyOf(doc.viewer, isOpenDay), doc.banned),
    repair: anyOf(doc.viewer, isRoot),
    browse: anyOf(doc.viewer, isPublic),
  }));
export default policy("conditional", { types: [user, doc] });`;

let drive: Engines;
let conditional: Engines;
beforeAll(async () => {
  drive = await allEngines(modelOf(DRIVE));
  conditional = await allEngines(modelOf(CONDITIONAL));
});

const chain = (length: number) =>
  Array.from({ length }, (_, level) => fact(`folder:${level}`, "parent", `folder:${level + 1}`));
const allReasons = (reason: Reason): Reason[] => [reason, ...reason.because.flatMap(allReasons)];
const lineOf = (source: string, text: string) => source.split("\n").findIndex((line) => line.includes(text)) + 1;
const closed = { next: null, open: false };

describe("faults that other engines had", () => {
  test("node-casbin 482, openfga 576: a grant two levels above a document is listed exactly when check allows", async () => {
    const tree = [...chain(1), fact("folder:1", "folder", "doc:d"), fact("folder:other", "folder", "doc:e")];
    for (const granted of [true, false]) {
      await drive.replace([...tree, fact("user:ana", granted ? "reader" : "member", "folder:0")]);
      expect(await drive.check("user:ana", "view", "doc:d")).toBe(granted);
      expect(await drive.listResources("user:ana", "view", "doc")).toEqual({
        ...closed,
        resources: granted ? ["doc:d"] : [],
      });
      expect(await drive.listSubjects("user", "view", "doc:d")).toMatchObject({
        subjects: granted ? ["user:ana"] : [],
      });
      expect(await drive.listPermissions("user:ana", "doc:d")).toMatchObject({ permissions: granted ? ["view"] : [] });
    }
  });

  test("openfga 1692: where everyone may view and one user is blocked, the list shows the exception", async () => {
    await drive.replace([
      fact("user:*", "reader", "folder:0"),
      ...chain(2),
      fact("group:out#member", "blocked", "folder:1"),
      fact("user:eve", "member", "group:out"),
      fact("user:ana", "member", "folder:2"),
    ]);
    expect(await drive.listSubjects("user", "open", "folder:2")).toEqual({
      ...closed,
      everyone: true,
      except: ["user:eve"],
    });
    expect(await drive.listSubjects("user", "open", "folder:0")).toEqual({ ...closed, everyone: true, except: [] });
    expect(await drive.listResources("user:eve", "open", "folder")).toMatchObject({ resources: ["folder:0"] });
  });

  test("spicedb 470: allOf(anyOf(reader, parent.read), member) is listed three folders deep, and not past a gap", async () => {
    const members = (subject: string, levels: number[]) =>
      levels.map((level) => fact(subject, "member", `folder:${level}`));
    await drive.replace([
      fact("user:*", "reader", "folder:0"),
      ...chain(3),
      ...members("user:ana", [0, 1, 2, 3]),
      ...members("user:bo", [0, 2, 3]),
    ]);
    expect(await drive.listResources("user:ana", "read", "folder")).toMatchObject({
      resources: ["folder:0", "folder:1", "folder:2", "folder:3"],
    });
    expect(await drive.listResources("user:bo", "read", "folder")).toMatchObject({ resources: ["folder:0"] });
    expect(await drive.listSubjects("user", "read", "folder:3")).toMatchObject({ subjects: ["user:ana"] });
  });

  test("spicedb 1927: two folders that are each other's parent, and no grant, are denied with an explanation", async () => {
    await drive.replace([fact("folder:a", "parent", "folder:b"), fact("folder:b", "parent", "folder:a")]);
    expect(await drive.explain("user:ana", "view", "folder:a")).toMatchObject({
      allowed: false,
      reason: { kind: "lacks", text: "user:ana does not have view on folder:a" },
      enough: [[fact("user:ana", "reader", "folder:a")], [fact("user:ana", "reader", "folder:b")]],
    });
    expect(await drive.listResources("user:ana", "view", "folder")).toMatchObject({ resources: [] });
  });
});

describe("pages", () => {
  // UTF-16 would put the emoji before U+FF5E, and code points put it after.
  const ids = [...ODD_IDS, "\uff5e", "A", "10", "9"];
  const sorted = (type: string) =>
    ids.map((id) => `${type}:${id}`).sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));

  test("odd ids come in code point order, once each, whatever the page size", async () => {
    await drive.replace(
      ids.flatMap((id) => [fact("user:a", "reader", `folder:${id}`), fact({ type: "user", id }, "reader", "folder:a")]),
    );
    for (const limit of [5, ids.length - 1, ids.length]) {
      let after: string | null = null;
      for (let start = 0; start < ids.length; start += limit) {
        const page = (type: string) => sorted(type).slice(start, start + limit);
        const next = (type: string) => (start + limit < ids.length ? page(type).at(-1)! : null);
        expect(await drive.listResources("user:a", "view", "folder", { limit, after })).toMatchObject({
          resources: page("folder"),
          next: next("folder"),
        });
        expect(
          await drive.listSubjects("user", "open", "folder:a", { limit, after: after?.replace("folder", "user") }),
        ).toMatchObject({ subjects: page("user"), next: next("user") });
        after = next("folder");
      }
    }
  });

  test("a page may start after a name that is gone, and exceptions and permissions have pages too", async () => {
    await drive.replace([
      fact("user:*", "reader", "folder:f"),
      ...["a", "c", "d"].map((id) => fact(`user:${id}`, "blocked", "folder:f")),
    ]);
    expect(await drive.listSubjects("user", "open", "folder:f", { after: "user:b", limit: 1 })).toMatchObject({
      except: ["user:c"],
      next: "user:c",
    });
    expect(await drive.listSubjects("user", "open", "folder:f", { after: "user:z" })).toMatchObject({
      everyone: true,
      except: [],
      next: null,
    });
    expect(await drive.listPermissions("user:b", "folder:f", { after: "both", limit: 1 })).toEqual({
      permissions: ["open"],
      next: "open",
      roles: ["reader"],
    });
  });
});

describe.each(
  Object.entries({
    list_resources: { subject: "user:ana", permission: "view", type: "folder" },
    list_subjects: { type: "user", permission: "view", resource: "folder:f" },
    list_permissions: { subject: "user:ana", resource: "folder:f" },
  }),
)("%s on the wire", (path, good) => {
  const badValues: Record<string, unknown[]> = {
    subject: [undefined, null, 7, "", "ana", "user:", "nobody:ana", ["user:ana"]],
    resource: [undefined, null, 7, "", "f", "folder:", "nothing:f"],
    permission: [undefined, null, 7, "veiw", "parent"],
    type: [undefined, null, 7, "", "nothing", "folder:f"],
  };
  const badExtras = {
    limit: [0, -1, 1.5, "2", true],
    after: [7, {}],
    context: [[], "a"],
    facts: [{}, [7]],
    stray: [1],
  };

  test("gives no result for malformed input", async () => {
    await drive.replace([fact("user:ana", "reader", "folder:f")]);
    expect(await drive.wire(path, good)).toMatchObject({ next: null });
    const changes = [...Object.entries(badValues).filter(([key]) => key in good), ...Object.entries(badExtras)];
    const inputs = [
      undefined,
      null,
      [],
      "text",
      ...changes.flatMap(([key, values]) => values.map((value) => ({ ...good, [key]: value }))),
    ];
    const answered = [];
    for (const input of inputs) if ((await drive.wire(path, input)) !== undefined) answered.push(input);
    expect(answered).toEqual([]);
  });
});

test.each(["1", "1.0", "1e0"])("on the wire, a limit of %s gives one item", async (limit) => {
  await drive.replace(["a", "b"].map((id) => fact("user:ana", "reader", `folder:${id}`)));
  const body = `{"input":{"subject":"user:ana","permission":"view","type":"folder","limit":${limit}}}`;
  const response = await fetch(`${drive.url}/v1/data/drive/list_resources`, { method: "POST", body });
  expect((await response.json()).result).toMatchObject({ resources: ["folder:a"], next: "folder:a" });
});

describe("open lists", () => {
  beforeAll(() =>
    conditional.replace([
      fact("user:ana", "viewer", "doc:a"),
      fact("user:eve", "banned", "doc:a"),
      fact("user:root", "banned", "doc:public1"),
    ]),
  );

  test("a condition that allows alone lists all that facts name, and says that there may be more", async () => {
    const context = { open: true };
    expect(await conditional.listResources("user:eve", "visit", "doc", { context })).toEqual({
      resources: ["doc:public1"],
      next: null,
      open: true,
    });
    expect(await conditional.listSubjects("user", "visit", "doc:a", { context })).toEqual({
      ...closed,
      everyone: true,
      except: ["user:eve"],
    });
  });

  test.each([{ open: false }, {}, { open: "yes" }])("with the context %j it opens nothing", async (context) => {
    const doubt = context.open !== false && { unknown: [expect.objectContaining({ condition: "isOpenDay" })] };
    expect(await conditional.listResources("user:ana", "visit", "doc", { context })).toEqual({
      ...closed,
      ...doubt,
      resources: ["doc:a"],
    });
    expect(await conditional.listSubjects("user", "visit", "doc:a", { context })).toEqual({
      ...closed,
      ...doubt,
      everyone: false,
      subjects: ["user:ana"],
    });
  });

  test("a condition that reads the subject is asked of each subject", async () => {
    expect(await conditional.listSubjects("user", "repair", "doc:a")).toEqual({
      everyone: false,
      subjects: ["user:ana", "user:root"],
      next: null,
      open: true,
    });
    expect(await conditional.listResources("user:ana", "repair", "doc")).toEqual({ ...closed, resources: ["doc:a"] });
  });

  test("a condition that reads the resource is asked of each resource, also of one that the request brings", async () => {
    const facts = [fact("user:eve", "viewer", "doc:public2")];
    expect(await conditional.listResources("user:bo", "browse", "doc", { facts })).toEqual({
      resources: ["doc:public1", "doc:public2"],
      next: null,
      open: true,
    });
    expect(await conditional.listSubjects("user", "browse", "doc:public1")).toMatchObject({ everyone: true });
  });
});

describe("explanations", () => {
  const guest = { ...fact("user:gil", "guest", "doc:a"), condition: { name: "isOpenDay", values: {} } };
  const reasonsOf = async (kind: Reason["kind"], ...request: Parameters<Engines["explain"]>) =>
    allReasons((await conditional.explain(...request)).reason).filter((reason) => reason.kind === kind);
  const at = (text: string) => ({ file: "policy.ts", line: lineOf(CONDITIONAL, text) });
  beforeAll(() =>
    conditional.replace([fact("user:eve", "viewer", "doc:a"), fact("user:eve", "banned", "doc:a"), guest]),
  );

  test("an allow cites its chain and nothing else", async () => {
    const needed = [
      fact("folder:1", "folder", "doc:d"),
      ...chain(1),
      fact("group:g#member", "reader", "folder:0"),
      fact("user:ana", "member", "group:g"),
    ];
    await drive.replace([fact("user:bo", "reader", "folder:1"), fact("user:ana", "member", "folder:0"), ...needed]);
    expect(await drive.explain("user:ana", "view", "doc:d")).toMatchObject({
      allowed: true,
      facts: needed,
      enough: [],
      reason: { at: { line: lineOf(DRIVE, "doc.folder.view") } },
    });
  });

  test("a block names the exception's line and its fact, and offers no grant", async () => {
    const facts = [fact("user:eve", "banned", "doc:a")];
    expect(await reasonsOf("blocked", "user:eve", "visit", "doc:a")).toMatchObject([{ at: at("except(anyOf") }]);
    expect(await conditional.explain("user:eve", "visit", "doc:a")).toMatchObject({
      allowed: false,
      facts,
      enough: [],
    });
  });

  test("a failed condition is told apart from an unknown one, which names the field", async () => {
    expect(await reasonsOf("condition", "user:bo", "visit", "doc:a", { context: { open: false } })).toMatchObject([
      { text: "the condition isOpenDay does not hold", at: at("const isOpenDay") },
    ]);
    expect(await reasonsOf("condition", "user:bo", "visit", "doc:a")).toMatchObject([
      { text: "the condition isOpenDay is unknown", at: at("const isOpenDay") },
      { text: expect.stringContaining("context.open") },
    ]);
  });

  test("a fact whose condition fails is shown with that condition's line", async () => {
    expect(await reasonsOf("condition", "user:gil", "guest", "doc:a", { context: { open: false } })).toMatchObject([
      { fact: guest, text: expect.stringContaining("does not hold"), at: at("const isOpenDay") },
    ]);
  });

  test("where no single grant would allow, a set is offered", async () => {
    await drive.replace([]);
    const { enough } = await drive.explain("user:ana", "read", "folder:f");
    expect(enough.map((facts) => facts.map(({ relation }) => relation).sort())).toEqual([["member", "reader"]]);
  });
});
