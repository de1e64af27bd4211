import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { connect, load } from "../../generated/meshagent/index.js";
import { sidecarFor } from "../support/engines.js";

const facts = [{ subject: "user:ana", relation: "viewer", resource: "room:r1" }];
const request = { subject: "user:ana", permission: "can_use", resource: "room:r1" };

test.each(["wasm", "sidecar"])("%s tells the hook of each decision once", async (path) => {
  const seen = [];
  const options = { onDecision: (decision) => seen.push(decision) };
  const authz =
    path === "wasm"
      ? await load(options)
      : connect((await sidecarFor([{ bundle: readFileSync("generated/meshagent/bundle.tar.gz") }])).url, options);
  await authz.replace(facts);
  await authz.assert("user:ana", "can_use", "room:r1", { context: { trace: 7 } });
  await authz.checkMany([{ ...request, subject: "user:bo" }, request]);
  await authz.rules.queues({ scope: {}, action: "list" });
  await expect(async () => authz.check("user:ana", "nope", "room:r1")).rejects.toThrow();
  expect(seen).toMatchObject([
    { ...request, context: { trace: 7 }, result: true, durationMs: expect.any(Number) },
    { subject: "user:bo", result: false },
    { ...request, result: true },
    { rule: "queues", result: false },
    { permission: "nope", error: { code: "bad-input" } },
  ]);
});

test("a hook that throws changes no answer", async () => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => {});
  const authz = await load({ facts, onDecision: () => JSON.parse("") });
  expect(authz.check("user:ana", "can_use", "room:r1")).toBe(true);
  expect(logged).toHaveBeenCalledOnce();
  logged.mockRestore();
});
