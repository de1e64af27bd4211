import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { beforeAll, describe, expect, test } from "vitest";
import { policy as taskMachine } from "../../generated/task-machine/index.js";
import { LIMITS } from "../../src/model/limits.js";
import { AccessDeniedError, connectAuthorizer, InputError, loadAuthorizer } from "../../src/runtime/index.js";
import { DRIVE } from "../support/drive.js";
import { allEngines, type Engines, fact, modelOf, sidecarFor } from "../support/engines.js";

let engines: Engines;
beforeAll(async () => {
  engines = await allEngines(modelOf(DRIVE));
});

const ana = fact("user:ana", "reader", "folder:f");
const readers = (count: number) =>
  Array.from({ length: count }, (_, id) => fact(`user:${id}`, "reader", `folder:${id % 7}`));

describe.each(["wasm", "sidecar"] as const)("%s", (path) => {
  const attempt = async (call: (client: Engines[typeof path]) => unknown) => call(engines[path]);

  test("assert throws a typed error that names the request", async () => {
    await engines.replace([ana]);
    await attempt((client) => client.assert("user:ana", "view", "folder:f"));
    const denial = await attempt((client) => client.assert("user:bo", "view", "folder:f")).catch((error) => error);
    expect(denial).toBeInstanceOf(AccessDeniedError);
    expect(denial).toMatchObject({ subject: "user:bo", permission: "view", resource: "folder:f" });
  });

  test("a write with one forbidden fact writes nothing, and names each fault", async () => {
    await engines.replace([ana]);
    const add = [
      fact("user:bo", "reader", "folder:f"),
      fact("user:bo", "raeder", "folder:f"),
      fact("doc:d", "parent", "folder:f"),
    ];
    await expect(attempt((client) => client.write({ add, remove: [ana] }))).rejects.toThrow(
      /add\[1\]\.relation: folder has no role or link "raeder"\. Did you mean "reader"\?\nadd\[2\]\.subject/,
    );
    expect(await engines.check("user:bo", "view", "folder:f")).toBe(false);
    expect(await engines.check("user:ana", "view", "folder:f")).toBe(true);
  });

  test.each<[string, (client: Engines["wasm" | "sidecar"]) => unknown, RegExp]>([
    ["an unknown permission", (client) => client.check("user:a", "veiw", "folder:f"), /Did you mean "view"/],
    ["a lone surrogate", (client) => client.check("user:\ud800", "view", "folder:f"), /surrogate/],
    ["an empty id", (client) => client.check("user:", "view", "folder:f"), /subject: The id is empty/],
    [
      "a long id",
      (client) => client.check("user:a", "view", `folder:${"x".repeat(LIMITS.idLength + 1)}`),
      /limit of 4096/,
    ],
    [
      "a context that is not JSON",
      (client) => client.check("user:a", "view", "folder:f", { context: { request: { time: NaN } } }),
      /context\.request\.time/,
    ],
    [
      "a large request",
      (client) =>
        client.check("user:a", "view", "folder:f", { context: { text: "é".repeat(LIMITS.requestBytes / 2) } }),
      /4 MiB/,
    ],
    ["a misspelt removal", (client) => client.write({ remove: [fact("user:a", "raeder", "folder:f")] }), /remove\[0\]/],
    ["a misspelt change", (client) => client.write({ removes: [ana] }), /Did you mean "remove"/],
  ])("%s is an InputError", async (_, call, message) => {
    const error = await attempt(call).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  test("facts brought with a request last for that request", async () => {
    await engines.replace([]);
    const request = { subject: "user:ana", permission: "view", resource: "folder:f" };
    expect(await engines[path].checkMany([request, { ...request, facts: [ana] }, request])).toEqual([
      false,
      true,
      false,
    ]);
  });

  test("a large write lands whole", async () => {
    await engines.replace([ana]);
    await engines[path].write({ add: readers(5000) });
    await engines[path].write({ remove: readers(4999) });
    const ask = (subject: string, resource: string) => ({ subject, permission: "view", resource });
    const answers = await engines[path].checkMany([
      ask("user:ana", "folder:f"),
      ask("user:0", "folder:0"),
      ask("user:4999", "folder:1"),
    ]);
    expect(answers).toEqual([true, false, true]);
  });

  test("facts that the Model no longer permits are refused, or skipped and reported", async () => {
    const facts = [fact("user:bo", "retired", "folder:f"), ana];
    await expect(attempt((client) => client.replace(facts))).rejects.toThrow(/facts\[0\]\.relation/);
    const rejected: unknown[] = [];
    await engines[path].replace(facts, { onRejected: ({ path }) => rejected.push(path) });
    expect(rejected).toEqual([["facts", 0, "relation"]]);
    expect(await engines[path].check("user:ana", "view", "folder:f")).toBe(true);
  });
});

describe("in process", () => {
  test("npm-opa-wasm 143: memory stays level over thousands of 128 KiB inputs", () => {
    const extras = { context: { text: "x".repeat(128 * 1024) } };
    engines.wasm.check("user:ana", "view", "folder:f", extras);
    const before = engines.wasm.memoryBytes;
    for (let round = 0; round < 2000; round++) engines.wasm.check("user:ana", "view", "folder:f", extras);
    expect(engines.wasm.memoryBytes).toBe(before);
  });

  test("npm-opa-wasm 210: a precompiled module loads", async () => {
    const authz = await loadAuthorizer(engines.build.model, {
      wasm: new WebAssembly.Module(engines.build.wasm),
      facts: [ana],
    });
    expect(authz.check("user:ana", "view", "folder:f")).toBe(true);
  });

  test("another policy's module, or bytes that are not WASM, are an EngineError", async () => {
    await expect(taskMachine.load({ wasm: engines.build.wasm })).rejects.toMatchObject({ code: "no-policy" });
    await expect(taskMachine.load({ wasm: new Uint8Array(8) })).rejects.toMatchObject({ code: "engine-failed" });
  });
});

describe("a sidecar that fails is an error, never an answer", () => {
  const failure = (code: string) => ({ name: "EngineError", code });

  test("with no facts yet, when down, and after a restart", async () => {
    const { model } = engines.build;
    const first = await sidecarFor([engines.build]);
    const client = connectAuthorizer(model, first.url);
    const ask = () => client.check("user:ana", "view", "folder:f");
    await expect(ask()).rejects.toMatchObject(failure("no-facts"));
    expect(
      await connectAuthorizer(model, first.url, { storedFacts: false }).check("user:ana", "view", "folder:f", {
        facts: [ana],
      }),
    ).toBe(true);
    await client.write({ add: [ana] });
    expect(await ask()).toBe(true);

    await first.stop();
    await expect(ask()).rejects.toMatchObject(failure("unreachable"));

    await sidecarFor([engines.build], Number(new URL(first.url).port));
    await expect(ask()).rejects.toMatchObject(failure("no-facts"));
    await expect(client.write({ add: [ana] })).rejects.toMatchObject(failure("no-facts"));
    await connectAuthorizer(model, first.url).write({ add: readers(1) });
    await expect(ask()).rejects.toMatchObject(failure("no-facts"));
    await connectAuthorizer(model, first.url).replace([ana]);
    expect(await ask()).toBe(true);
  });

  test("with no bundle", async () => {
    await expect(taskMachine.connect(engines.url).check("user:a", "task:read", "workspace:w")).rejects.toMatchObject(
      failure("no-policy"),
    );
  });

  test("when it never answers", async () => {
    const silent = createServer(() => {});
    await new Promise<void>((listening) => silent.listen(0, "127.0.0.1", listening));
    const client = taskMachine.connect(`http://127.0.0.1:${(silent.address() as AddressInfo).port}`, { timeoutMs: 50 });
    await expect(client.check("user:a", "task:read", "workspace:w")).rejects.toMatchObject(failure("unreachable"));
    silent.closeAllConnections();
    silent.close();
  });
});

test("clients that write to one sidecar at once lose nothing", async () => {
  const { url } = await sidecarFor([engines.build]);
  const facts = readers(24);
  await Promise.all(facts.map((one) => connectAuthorizer(engines.build.model, url).write({ add: [one] })));
  const requests = facts.map(({ subject, resource }) => ({ subject: subject as string, permission: "view", resource }));
  expect(await connectAuthorizer(engines.build.model, url).checkMany(requests)).toEqual(facts.map(() => true));
});

test.each([0, 3, "1", undefined])("a Model of the format %s is refused", (format) => {
  const model = { ...engines.build.model, format };
  expect(() => connectAuthorizer(model as never, engines.url)).toThrow("is in a format that is unknown here");
});
