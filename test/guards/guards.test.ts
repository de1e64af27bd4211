import { getRequestListener } from "@hono/node-server";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { connect } from "../../generated/meshagent/index.js";
import { guard as expressGuard } from "../../src/guards/express.js";
import { guard as fastifyGuard } from "../../src/guards/fastify.js";
import { guard as honoGuard } from "../../src/guards/hono.js";
import { ALLOWED, authz, crashes, EXPRESSES, FASTIFIES, HONOS, listen, settled } from "./frameworks.js";

/** Each serves one guarded route, after middleware that sets `headers`. The route's own handler calls `handled`. */
const APPS = [
  ...EXPRESSES.map(([name, express]) => ({
    name,
    guard: expressGuard,
    serve: (guard, handled, headers) =>
      listen(
        express()
          .set("env", "test")
          .use((_, response, next) => (response.set(headers), next()))
          .get("/", guard, (_, response) => void response.json(handled()))
          .use((_, response) => void response.json(handled())),
      ),
  })),
  ...FASTIFIES.map(([name, fastify]) => ({
    name,
    guard: fastifyGuard,
    async serve(guard, handled, headers) {
      const app = fastify()
        .addHook("onRequest", async (_, reply) => void reply.headers(headers))
        .get("/", { preHandler: guard }, async () => handled());
      await app.ready();
      return listen(app.server);
    },
  })),
  ...HONOS.map(([name, { Hono }]) => ({
    name,
    guard: honoGuard,
    serve(guard, handled, headers) {
      const app = new Hono()
        .onError((_, context) => context.text("", 500))
        .use(async (context, next) => {
          for (const [header, value] of Object.entries(headers)) context.header(header, value);
          await next();
        })
        .get("/", guard, (context) => context.json(handled()));
      return listen(getRequestListener(app.fetch, { overrideGlobalObjects: false }));
    },
  })),
];

const down = connect("http://127.0.0.1", { fetch: () => Promise.reject(new Error("refused")) });
const nobody = () => undefined;
const throwing = (value: unknown) => () => {
  throw value;
};

describe.each(APPS)("$name", ({ guard, serve }) => {
  async function ask({ authorizer = authz, headers = {}, ...change }): Promise<Response> {
    const [handled, crashed] = [vi.fn(() => ({})), crashes()];
    const url = await serve(guard(authorizer, { ...ALLOWED, onError: () => {}, ...change }), handled, headers);
    const response = await fetch(url);
    await settled();
    expect(handled).toHaveBeenCalledTimes(Number(response.status === 200));
    expect(crashed).toEqual([]);
    return response;
  }

  test.each([
    [200, "a viewer", {}],
    [401, "nobody", { subject: nobody }],
    [403, "a stranger", { subject: async () => "user:bo" }],
    [403, "a stranger to a page", { subject: () => "user:bo", headers: { "Content-Type": "text/html" } }],
    [403, "a malformed name", { resource: () => `room:${"x".repeat(5000)}` }],
    [403, "a check that gives an object", { authorizer: { check: async () => ({ allowed: false }) } }],
    [403, "a check that gives text", { authorizer: { check: () => "false" } }],
    [503, "a sidecar that is down", { authorizer: down }],
    [503, "a check that throws nothing", { authorizer: { check: throwing(undefined) } }],
    [503, "an onError that never ends", { authorizer: down, onError: () => new Promise(() => {}) }],
  ])("answers %i for %s, and runs the route only when allowed", async (status, _, change) => {
    expect((await ask(change)).status).toBe(status);
  });

  test.each([new Error("no store"), undefined, null, 0, "", "route", "router", Symbol(), Object.create(null)])(
    "leaves it to the framework when a callback throws %o",
    async (thrown) => {
      for (const change of [
        { subject: () => Promise.reject(thrown) },
        { resource: throwing(thrown) },
        { context: () => Promise.reject(thrown) },
        { authorizer: down, onError: throwing(thrown) },
      ])
        expect((await ask(change)).status).toBe(500);
    },
  );

  test("logs the failure of an async onError", async () => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    const failure = new Error("the log is full");
    expect((await ask({ authorizer: down, onError: () => Promise.reject(failure) })).status).toBe(503);
    expect(logged).toHaveBeenCalledWith(failure);
  });

  test.each([
    ["Bearer", { subject: nobody }],
    ['Basic realm="rooms"', { subject: nobody, challenge: 'Basic realm="rooms"' }],
    ["Negotiate", { subject: nobody, headers: { "WWW-Authenticate": "Negotiate" } }],
    [null, { subject: () => "user:bo" }],
  ])("challenges with %s", async (challenge, change) => {
    expect((await ask(change)).headers.get("WWW-Authenticate")).toBe(challenge);
  });

  test.each(["", "Bearer\r\nX: y", "Bearer realm=€", 5])("refuses the challenge %j at once", (challenge) => {
    expect(() => guard(authz, { ...ALLOWED, challenge })).toThrow("A guard's challenge must be");
  });
});
