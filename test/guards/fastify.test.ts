import { once } from "node:events";
import { connect } from "node:http2";
import { describe, expect, test, vi } from "vitest";
import { guard } from "../../src/guards/fastify.js";
import { ALLOWED, authz, crashes, DENIED, FASTIFIES, Gate, listen, settled } from "./frameworks.js";

/** The ways to put a guard on a route. `later` is a hook that must not run after a refusal. */
const USES = {
  onRequest: (hook, later) => ({ onRequest: hook, preHandler: later }),
  preParsing: (hook, later) => ({ preParsing: hook, preHandler: later }),
  preValidation: (hook, later) => ({ preValidation: hook, preHandler: later }),
  preHandler: (hook) => ({ preHandler: hook }),
  "one of an array": (hook, later) => ({ preHandler: [async () => {}, hook, later] }),
  "awaited in a hook": (hook) => ({ preHandler: async (request, reply) => void (await hook(request, reply)) }),
  "returned from a hook": (hook) => ({ preHandler: async (request, reply) => hook(request, reply) }),
  "chained to done": (hook) => ({
    preHandler: (request, reply, done) => void hook(request, reply).then(() => done(), done),
  }),
};

/** Each asks, and gives a way to hang up. */
const CALLERS = {
  "HTTP/1.1"(url: string) {
    const caller = new AbortController();
    fetch(url, { signal: caller.signal }).catch(() => {});
    return () => caller.abort();
  },
  "HTTP/2"(url: string) {
    const session = connect(url).on("error", () => {});
    session.request().on("error", () => {});
    return () => session.destroy();
  },
};

describe.each(FASTIFIES)("%s", (_, fastify) => {
  /** An app that waits at `deciding` for the subject, and at `sending` in an async onSend hook. */
  async function serve({ use = USES.preHandler, subject = DENIED.subject, http2 = false, prepare = (app) => app }) {
    const [deciding, sending, crashed] = [new Gate(), new Gate(), crashes()];
    const [handled, replies] = [vi.fn(async () => undefined), []];
    const hook = guard(authz, { ...DENIED, subject: () => deciding.pass().then(subject) });
    const app = fastify({ http2 })
      .addHook("onRequest", async (_, reply) => void replies.push(reply))
      .addHook("onSend", async () => sending.pass());
    prepare(app);
    await app.get("/", use(hook, handled), async () => (await handled()) ?? "secret").ready();
    async function expectStopped(): Promise<void> {
      for (const gate of [deciding, sending]) {
        gate.open();
        await settled();
      }
      expect(crashed).toEqual([]);
      expect(handled).not.toHaveBeenCalled();
    }
    return { url: await listen(app.server), deciding, sending, replies, expectStopped };
  }

  describe.each(Object.entries(USES))("as %s", (_, use) => {
    test.each([
      [200, ALLOWED.subject, "secret"],
      [403, DENIED.subject, '{"error":"forbidden"}'],
    ])("answers %i through an async onSend hook", async (status, subject, body) => {
      const { url, deciding, sending, expectStopped } = await serve({ use, subject });
      deciding.open();
      void sending.reached.then(settled).then(sending.open);
      const response = await fetch(url);
      expect([response.status, await response.text()]).toEqual([status, body]);
      if (status !== 200) await expectStopped();
    });

    test("stops at a callback that rejects with nothing", async () => {
      const { url, deciding, expectStopped } = await serve({ use, subject: () => Promise.reject() });
      const answer = fetch(url);
      await deciding.reached;
      await expectStopped();
      expect((await answer).status).toBe(500);
    });

    describe.each(Object.entries(CALLERS))("over %s", (protocol, call) => {
      test.each(["deciding", "sending"])("stops a denied caller who hangs up while it is %s", async (moment) => {
        const served = await serve({ use, http2: protocol === "HTTP/2" });
        const hangUp = call(served.url);
        if (moment === "sending") served.deciding.open();
        await served[moment].reached;
        hangUp();
        await once(served.replies[0].raw, "close");
        await settled();
        await served.expectStopped();
      });
    });
  });

  test.each([
    ["has been sent", true],
    ["is still in an onSend hook", false],
  ])("lives when a timeout's answer %s", async (_, isSent) => {
    const { url, deciding, sending, replies, expectStopped } = await serve({});
    const answer = fetch(url).then((response) => response.text());
    await deciding.reached;
    replies[0].code(504).send("late");
    if (isSent) await (sending.open(), answer);
    await expectStopped();
    expect(await answer).toBe("late");
  });

  test("lets another finish the answer that it has begun", async () => {
    const { url, deciding, replies, expectStopped } = await serve({});
    const answer = fetch(url).then((response) => response.text());
    await deciding.reached;
    replies[0].raw.write("la");
    await expectStopped();
    replies[0].raw.end("te");
    expect(await answer).toBe("late");
  });

  test("cuts off an answer that was begun for the handler to finish", async () => {
    const prepare = (app) => app.addHook("onRequest", async (_, reply) => reply.raw.flushHeaders());
    const { url, expectStopped } = await serve({ prepare });
    const response = await fetch(url);
    await expectStopped();
    await expect(response.text()).rejects.toThrow("terminated");
  });

  test("lets the error handler answer when an onSend hook fails on the refusal", async () => {
    const failOnce = vi.fn(async () => {}).mockRejectedValueOnce(new Error("no signature"));
    const prepare = (app) =>
      app.addHook("onSend", async () => failOnce()).setErrorHandler((error, _, reply) => reply.send(error.message));
    const { url, deciding, expectStopped } = await serve({ prepare });
    const answer = fetch(url).then((response) => response.text());
    await deciding.reached;
    await expectStopped();
    expect(await answer).toBe("no signature");
  });

  test("keeps the status of an object that a callback throws, under inject too", async () => {
    const subject = () => Promise.reject({ statusCode: 429, message: "slow down" });
    const app = fastify()
      .get("/thrown", { preHandler: guard(authz, { ...DENIED, subject }) }, async () => "secret")
      .get("/denied", { preHandler: guard(authz, DENIED) }, async () => "secret");
    expect([(await app.inject("/thrown")).statusCode, (await app.inject("/denied")).statusCode]).toEqual([429, 403]);
  });
});
