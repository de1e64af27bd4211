import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { diffModels } from "../../src/analysis/diff/index.js";
import { type Build, compile } from "../../src/build/compile.js";
import { readModelFile } from "../../src/files/model-file.js";
import type { LoadedPolicy } from "../../src/loader/index.js";
import { follow } from "../../src/runtime/follow.js";
import { connectAuthorizer, loadAuthorizer } from "../../src/runtime/index.js";
import { filePassed } from "../../src/testing/run-cases.js";
import { readSuite, runSuite } from "../../src/testing/suite.js";
import { buildOf, policyIn } from "../support/builds.js";
import { folderWith, post, sidecarFor } from "../support/engines.js";
import { typeErrorsIn } from "../support/types.js";
import { CHANGE, expectChangedAnswers, expectFrozenAnswers } from "./answers.js";
import { facts, frozen, frozenJson, roles } from "./frozen.js";
import * as released from "./frozen/client/index.js";
import { expectToOpenWhole } from "./store.js";

let policy: LoadedPolicy;
let today: Build;
const sidecars: Record<string, string> = {};

beforeAll(async () => {
  policy = policyIn(frozen("policy"));
  today = await buildOf(policy.model);
  sidecars.released = (await sidecarFor([{ bundle: readFileSync(frozen("client/bundle.tar.gz")) }])).url;
  sidecars.current = (await sidecarFor([today])).url;
});

async function expectToAnswerAndWrite(client) {
  await expectFrozenAnswers(client);
  await client.write(CHANGE);
  await expectChangedAnswers(client);
}

test("the frozen files are the bytes that the release made", () => {
  const entries = readdirSync(frozen(""), { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.flatMap(({ parentPath, name }) => (name.startsWith(".") ? [] : join(parentPath, name)));
  const hash = createHash("sha256");
  for (const path of paths.sort()) hash.update(readFileSync(path));
  expect(hash.digest("hex")).toBe("535396818beefad00ac7921c1fe2371e6b1b04ded41e78c24bf9da6ebc536f5f");
});

describe("the released client", () => {
  test("runs its own WASM on today's runtime", async () => {
    await expectToAnswerAndWrite(await released.load({ facts, roles }));
  });

  test.each(["released", "current"])("asks a sidecar that has the %s bundle", async (bundle) => {
    const client = released.connect(sidecars[bundle]!);
    await client.replace(facts, { roles });
    await expectToAnswerAndWrite(client);
  });

  test("swaps to today's build and back, and keeps its facts", async () => {
    const client = await released.load({ facts, roles });
    await expectFrozenAnswers(await client.swap({ model: today.model, module: () => WebAssembly.compile(today.wasm) }));
    await expectFrozenAnswers(await client.swap(released.policy));
  });

  test("type-checks against today's runtime, with an app that uses it", () => {
    expect(typeErrorsIn([frozen("client/index.ts"), frozen("app.ts")])).toBe("");
  });
});

describe("the released source", () => {
  test("passes its cases and its golden file on every engine", async () => {
    const { passed, engines, files, golden } = await runSuite(readSuite(policy));
    expect(files.filter((file) => !filePassed(file))).toEqual([]);
    expect(files.flatMap(({ cases }) => cases)).toHaveLength(15);
    expect(golden).toMatchObject({ status: "matched", differences: [] });
    expect(engines).toEqual(expect.arrayContaining(["wasm", "sidecar", "reference"]));
    expect(passed).toBe(true);
  });

  test("builds to a client that gives the same answers", async () => {
    await expectToAnswerAndWrite(await loadAuthorizer(today.model, { wasm: today.wasm, facts, roles }));
  });
});

describe("the released model.json", () => {
  const model = () => readModelFile(frozen("client/model.json"));

  test("shows no difference from today's build of the same source", () => {
    const changes = diffModels(model(), today.model);
    expect(changes.map(({ name }) => name)).toEqual(expect.arrayContaining(["book.read", "book.print", "fine"]));
    expect(changes.filter(({ status }) => status !== "same")).toEqual([]);
  });

  test("compiles with today's compiler", async () => {
    const { wasm } = await compile(model());
    await expectToAnswerAndWrite(await loadAuthorizer(model(), { wasm, facts, roles }));
  });
});

describe("what the release stored", () => {
  test("its fact index answers under today's bundle, and takes writes", async () => {
    const url = sidecars.current!;
    await fetch(`${url}/v1/data/rolesmith/library`, { method: "PUT", body: readFileSync(frozen("index.json")) });
    expect(await post(url, "library/check", { subject: "user:ana", permission: "read", resource: "book:atlas" })).toBe(
      true,
    );
    await expectToAnswerAndWrite(connectAuthorizer(today.model, url));
  });

  test("its SQLite store opens whole, and takes writes", async () => {
    const folder = folderWith({ "store.sqlite": readFileSync(frozen("store.sqlite")) });
    await expectToOpenWhole(join(folder, "store.sqlite"), frozenJson("etags.json").sqlite);
  });

  test("its feed is read by today's follower", async () => {
    const pages = frozenJson("feed.json");
    const client = await loadAuthorizer(today.model, { wasm: today.wasm });
    const cursors: (string | null)[] = [];
    const replay = async (url: string) => {
      const page = pages[cursors.push(new URL(url).searchParams.get("after")) - 1];
      if (cursors.length === 2) expect(client.check("user:max", "read", "book:atlas")).toBe(true);
      return page ? Response.json(page) : new Promise<never>(() => {});
    };
    const onError = vi.fn();
    const follower = await follow(client, "http://127.0.0.1", { fetch: replay, onError });
    onTestFinished(follower.stop);
    await vi.waitUntil(() => cursors.length > pages.length, { timeout: 60_000, interval: 5 });
    expect(onError).not.toHaveBeenCalled();
    expect([follower.revision, cursors]).toEqual([7, ["", ...pages.map(({ cursor }) => cursor)]]);
    await expectFrozenAnswers(client);
  });
});
