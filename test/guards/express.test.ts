import { once } from "node:events";
import type { ServerResponse } from "node:http";
import { describe, expect, test, vi } from "vitest";
import { guard } from "../../src/guards/express.js";
import { authz, crashes, DENIED, EXPRESSES, Gate, listen, settled } from "./frameworks.js";

describe.each(EXPRESSES)("%s", (_, express) => {
  /** A request whose guard is waiting for `subject`, after the middleware `before`. */
  async function waiting(subject: () => unknown, before?: (response: ServerResponse) => void) {
    const [gate, handled, crashed, caller] = [new Gate(), vi.fn(), crashes(), new AbortController()];
    let response;
    const app = express()
      .set("env", "test")
      .use((_, given, next) => ((response = given), before?.(given), next()))
      .get("/", guard(authz, { ...DENIED, subject: () => gate.pass().then(subject) }), handled);
    const answer = fetch(await listen(app), { signal: caller.signal })
      .then(async (got) => `${got.status} ${await got.text()}`)
      .catch(() => "cut off");
    await gate.reached;
    async function decide(): Promise<void> {
      gate.open();
      await settled();
      expect(crashed).toEqual([]);
      expect(handled).not.toHaveBeenCalled();
    }
    return { response, answer, caller, decide };
  }

  test.each([
    ["refuses", DENIED.subject],
    ["finds nobody", () => undefined],
    ["fails", () => Promise.reject(new Error("no store"))],
  ])("lives when a timeout has answered before the guard %s", async (_, subject) => {
    const { response, answer, decide } = await waiting(subject);
    response.status(504).end("late");
    expect(await answer).toBe("504 late");
    await decide();
  });

  test("lets a timeout finish the answer that it has begun", async () => {
    const { response, answer, decide } = await waiting(DENIED.subject);
    response.status(504).write("la");
    await decide();
    response.end("te");
    expect(await answer).toBe("504 late");
  });

  test("cuts off an answer that was begun for the handler to finish", async () => {
    const { answer, decide } = await waiting(DENIED.subject, (response) => response.flushHeaders());
    await decide();
    expect(await answer).toBe("cut off");
  });

  test("lives when the caller has hung up", async () => {
    const { response, caller, decide } = await waiting(DENIED.subject);
    caller.abort();
    await once(response, "close");
    await decide();
  });

  test("lives when the refusal cannot be sent", async () => {
    const { response, answer, decide } = await waiting(DENIED.subject);
    response.json = () => JSON.parse("{");
    await decide();
    expect(await answer).toMatch(/SyntaxError/);
  });
});
