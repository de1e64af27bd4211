import { once } from "node:events";
import { type ClientHttp2Session, connect, type IncomingHttpHeaders, type OutgoingHttpHeaders } from "node:http2";
import { setImmediate } from "node:timers/promises";
import { Server } from "@grpc/grpc-js";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { iamServiceDefinition } from "../../src/server/grpc.js";
import type { Handler } from "../../src/server/http/exchange.js";
import { listen } from "../../src/server/listen.js";
import { startServer, type TestServer } from "../support/server.js";

const ROOT = "user:root@example.com";
const BUNDLE = "/bundles/google-iam.tar.gz";
const TEST = "/v1/projects/p1:testIamPermissions";
const permissions = ["resourcemanager.projects.get"];
const { path, requestSerialize, responseDeserialize } = iamServiceDefinition().TestIamPermissions!;
const GRPC = { ":path": path, "content-type": "application/grpc", te: "trailers" };

let server: TestServer;
let session: ClientHttp2Session;

beforeAll(async () => {
  const facts = [{ subject: ROOT, relation: "roles/owner", resource: "project:p1" }];
  server = await startServer("generated/google-iam", { facts });
  session = connect(server.url);
});

afterAll(async () => {
  await hangUp(session);
  await server.kill();
});

/** Node writes to freed memory if a stream is reset while its data is being read, as it is when a reply resolves. */
async function hangUp(client: ClientHttp2Session) {
  await setImmediate();
  client.destroy();
}

function open(method: string, path: string, headers: OutgoingHttpHeaders = {}, on = session) {
  const cancel = new AbortController();
  const all = { ":method": method, ":path": path, authorization: `Bearer ${ROOT}`, ...headers };
  const stream = on.request(all, { endStream: false, signal: cancel.signal });
  const reply = (async () => {
    const seen: IncomingHttpHeaders = {};
    for (const event of ["response", "trailers"]) stream.on(event, (more) => Object.assign(seen, more));
    const chunks: Buffer[] = [];
    await once(
      stream.on("data", (chunk: Buffer) => chunks.push(chunk)),
      "end",
    );
    return { status: Number(seen[":status"]), headers: seen, body: Buffer.concat(chunks) };
  })();
  return { stream, reply, giveUp: () => Promise.allSettled([reply, setImmediate().then(() => cancel.abort())]) };
}

function send(method: string, path: string, body?: string | Buffer, headers?: OutgoingHttpHeaders) {
  const { stream, reply } = open(method, path, headers);
  stream.end(body);
  return reply;
}

function frameOf(message: object) {
  const bytes = requestSerialize(message);
  const head = Buffer.alloc(5);
  head.writeUInt32BE(bytes.length, 1);
  return Buffer.concat([head, bytes]);
}

const QUESTION = frameOf({ resource: "projects/p1", permissions });
const roundTrip = () => send("GET", "/health");
const holding = async () => ({ "if-none-match": (await send("HEAD", BUNDLE)).headers.etag, prefer: "wait=300" });

test("REST and gRPC share one HTTP/2 connection", async () => {
  const replies = await Promise.all(
    Array.from({ length: 50 }, () =>
      Promise.all([send("POST", TEST, JSON.stringify({ permissions })), send("POST", path, QUESTION, GRPC)]),
    ),
  );
  for (const [rest, grpc] of replies) {
    expect(JSON.parse(String(rest.body))).toEqual({ permissions });
    expect(responseDeserialize(grpc.body.subarray(5))).toEqual({ permissions });
    expect(grpc.headers["grpc-status"]).toBe("0");
  }
});

test.each(["/health", BUNDLE, "/v1/changes", "/v1/projects/p1:getIamPolicy", "/nowhere"])(
  "%s is the same over both versions",
  async (path) => {
    const one = await fetch(server.url + path, { headers: { authorization: `Bearer ${ROOT}` } });
    const two = await send("GET", path);
    expect([two.status, two.headers["content-type"]]).toEqual([one.status, one.headers.get("content-type")]);
    const untimed = (body: Buffer) => body.toString("latin1").replace(/"provedAfterMs":[\d.]+/, "");
    expect(untimed(two.body) === untimed(Buffer.from(await one.arrayBuffer()))).toBe(true);
  },
);

test("metrics are served over HTTP/2, and count what it carries", async () => {
  expect((await send("POST", "/v1/changes")).status).toBe(405);
  expect(String((await send("GET", "/metrics")).body)).toContain('method="bundle",status="405"} 1');
});

test.each([
  ["an oversized message", "8", frameOf({ resource: "x".repeat(2 ** 21) }), {}],
  ["a bad request", "3", frameOf({}), {}],
  ["an unknown method", "12", QUESTION, { ":path": "/no.Such/Method" }],
])("gRPC refuses %s with status %s, and the connection goes on", async (_, status, body, headers) => {
  expect((await send("POST", path, body, { ...GRPC, ...headers })).headers["grpc-status"]).toBe(status);
  expect((await send("POST", path, QUESTION, GRPC)).headers["grpc-status"]).toBe("0");
});

test("an oversized body is refused", async () => {
  expect((await send("POST", TEST, " ".repeat(2 ** 21))).status).toBe(413);
});

test("requests that are given up change nothing, and harm nothing", async () => {
  const [put, grpc] = [open("PUT", "/v1/projects/half"), open("POST", path, GRPC)];
  const poll = open("GET", BUNDLE, await holding());
  grpc.stream.write(QUESTION.subarray(0, 9));
  await roundTrip();
  await Promise.all([put, grpc, poll].map(({ giveUp }) => giveUp()));
  await roundTrip();
  expect((await send("PUT", "/v1/projects/half")).status).toBe(200);
  expect(server.warnings()).toBe("");
});

test("a connection that breaks during calls harms no other", async () => {
  const other = connect(server.url).on("error", () => undefined);
  const calls = Array.from({ length: 20 }, () => open("POST", path, GRPC, other));
  const replies = Promise.allSettled(calls.map(({ reply }) => reply));
  for (const { stream } of calls.slice(0, 10)) stream.end(QUESTION);
  await calls[0]!.reply;
  await hangUp(other);
  await replies;
  expect((await send("POST", path, QUESTION, GRPC)).headers["grpc-status"]).toBe("0");
});

test("HTTP/1 connections are kept for longer than Google's load balancer keeps them", async () => {
  const { headers } = await fetch(`${server.url}/health`);
  expect(Number(/timeout=(\d+)/.exec(headers.get("keep-alive")!)![1])).toBeGreaterThan(600);
});

async function sessionTo(handle: Handler) {
  const listener = await listen(handle, new Server(), "127.0.0.1", 0);
  const own = connect(`http://127.0.0.1:${listener.port}`);
  onTestFinished(() => hangUp(own).then(() => listener.close()));
  return own;
}

test("an abandoned response does not look whole", async () => {
  const own = await sessionTo((_, response) => void response.writeHead(200).write("half", () => response.destroy()));
  await expect(open("GET", "/", {}, own).reply).rejects.toThrow("INTERNAL_ERROR");
});

test("a large download that waits for its reader does not hold up other requests", async () => {
  const own = await sessionTo(({ url }, response) => void response.end(Buffer.alloc(url === "/large" ? 2 ** 25 : 1)));
  const large = own.request({ ":path": "/large" });
  await once(large, "response");
  expect((await open("GET", "/small", {}, own).reply).status).toBe(200);
  // Otherwise the listener waits out its grace, and then closes a socket in the middle of a write.
  await once(large.resume(), "end");
});

test("SIGTERM sends GOAWAY, ends long polls, and lets calls of both kinds finish", async () => {
  const poll = send("GET", BUNDLE, undefined, await holding());
  const [rest, grpc] = [open("POST", TEST), open("POST", path, GRPC)];
  await roundTrip();
  const stopped = server.stop();
  await once(session, "goaway");
  rest.stream.end(JSON.stringify({ permissions }));
  grpc.stream.end(QUESTION);
  expect([(await poll).status, (await rest.reply).status]).toEqual([304, 200]);
  expect((await grpc.reply).headers["grpc-status"]).toBe("0");
  expect(await stopped).toBe(0);
  expect(server.warnings()).toBe("");
});
