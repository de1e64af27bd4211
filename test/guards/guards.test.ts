import { once } from "node:events";
import express from "express";
import fastify from "fastify";
import { Hono } from "hono";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { connect, load } from "../../generated/meshagent/index.js";
import { guard as expressGuard } from "../../src/guards/express.js";
import { guard as fastifyGuard } from "../../src/guards/fastify.js";
import { guard as honoGuard } from "../../src/guards/hono.js";

const facts = [{ subject: "user:ana", relation: "viewer", resource: "room:r1" }];

/** Each serves one guarded route, and gives its status. `handled` is called if the route's own handler runs. */
const FRAMEWORKS = {
  async express(authz, options, handled) {
    const server = express()
      .get("/", expressGuard(authz, options), (_, response) => void response.json(handled()))
      .listen(0, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    return (await fetch(`http://127.0.0.1:${server.address().port}`)).status;
  },
  fastify: async (authz, options, handled) =>
    (
      await fastify()
        .get("/", { preHandler: fastifyGuard(authz, options) }, async () => handled())
        .inject("/")
    ).statusCode,
  hono: async (authz, options, handled) =>
    (
      await new Hono()
        .onError((_, context) => context.text("", 500))
        .get("/", honoGuard(authz, options), (context) => context.json(handled()))
        .request("/")
    ).status,
};

describe.each(Object.entries(FRAMEWORKS))("%s", (_, statusOf) => {
  const down = connect("http://127.0.0.1", { fetch: () => Promise.reject(new Error("refused")) });
  test.each([
    [200, {}],
    [401, { subject: () => undefined }],
    [403, { subject: async () => "user:bo" }],
    [403, { resource: () => `room:${"x".repeat(5000)}` }],
    [503, { authz: down }],
    [500, { subject: () => Promise.reject(new Error("no session store")) }],
  ])("answers %i for %o, and runs the route only when allowed", async (status, { authz, ...change }) => {
    const handled = vi.fn(() => ({}));
    const options = {
      subject: () => "user:ana",
      resource: () => "room:r1",
      permission: "can_use",
      onError: () => {},
      ...change,
    };
    expect(await statusOf(authz ?? (await load({ facts })), options, handled)).toBe(status);
    expect(handled).toHaveBeenCalledTimes(Number(status === 200));
  });
});
