import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import type { Build } from "../../build/compile.js";
import { Signer, type Signing } from "../../build/sign.js";
import type { Replica } from "../replica.js";
import { Feed } from "./feed.js";
import { Journal } from "./journal.js";
import { LongPolls } from "./long-polls.js";
import { bundlePath, opaConfig } from "./opa-config.js";
import { snapshots } from "./snapshots.js";

export interface BundleServiceOptions {
  readonly replica: Replica;
  readonly build: Build;
  readonly signing?: Signing;
}

export interface BundleService {
  /** False when the path is not this service's. The caller has checked the token. */
  handle(request: IncomingMessage, response: ServerResponse): boolean;
  /** The YAML that makes an OPA follow the server at this URL. */
  opaConfig(url: string, options: { token: boolean }): string;
  /** Ends the long polls. */
  close(): void;
}

interface Reply {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;
  readonly body?: Uint8Array;
}

const FEED_PATH = "/v1/changes";
const JSON_TYPE = { "content-type": "application/json" };
/** OPA long-polls only a server that answers with this type. */
const BUNDLE_TYPE = { "content-type": "application/vnd.openpolicyagent.bundles" };

/** Serves the policy and its facts to OPA sidecars as a bundle, and the facts to `follow` as a feed. */
export async function createBundleService({ replica, build, signing }: BundleServiceOptions): Promise<BundleService> {
  const { name } = build.model;
  const signer = signing && new Signer(signing);
  const polls = new LongPolls();
  const identity = [build.bundle, JSON.stringify([signer?.publicKey, signer?.algorithm, signer?.keyId])];
  const journal = new Journal(replica, identity, () => polls.wake());
  const snapshot = snapshots(journal, build, signer);
  const feed = new Feed(journal);

  async function awaitNews(held: string, seconds: number, response: ServerResponse): Promise<void> {
    await journal.catchUpWith(held);
    if (held === journal.tag) await polls.wait(seconds, response);
  }

  async function bundle({ headers }: IncomingMessage, response: ServerResponse): Promise<Reply> {
    // OPA lists the ETag that it holds first. A proxy may have marked it as weak.
    const held = /"([^"]*)"/.exec(headers["if-none-match"] ?? "")?.[1] ?? "";
    const prefer = String(headers.prefer);
    await awaitNews(held, Number(/\bwait=(\d+)/.exec(prefer)?.[1]), response);
    const described = { ...BUNDLE_TYPE, etag: `"${journal.tag}"` };
    if (held === journal.tag) return { status: 304, headers: described };
    return { status: 200, headers: described, body: await snapshot() };
  }

  async function changes(query: URLSearchParams, response: ServerResponse): Promise<Reply> {
    const cursor = query.get("after") ?? "";
    await awaitNews(cursor, Number(query.get("wait")), response);
    return { status: 200, headers: JSON_TYPE, body: await feed.after(cursor) };
  }

  async function route(path: string, request: IncomingMessage, response: ServerResponse): Promise<Reply> {
    if (path !== FEED_PATH && path !== bundlePath(name))
      return failure(404, "NOT_FOUND", `There is no such bundle. This server has ${bundlePath(name)}.`);
    if (request.method !== "GET" && request.method !== "HEAD")
      return { ...failure(405, "UNIMPLEMENTED", "Use GET."), headers: { ...JSON_TYPE, allow: "GET, HEAD" } };
    if (polls.closed) return failure(503, "UNAVAILABLE", "The server is stopping.");
    if (path !== FEED_PATH) return bundle(request, response);
    return changes(new URLSearchParams(request.url!.slice(path.length)), response);
  }

  return {
    handle(request, response) {
      const path = request.url!.split("?")[0]!;
      if (path !== FEED_PATH && !path.startsWith("/bundles/")) return false;
      void route(path, request, response)
        .catch((thrown: unknown) => {
          console.error(`Could not serve ${path}: ${String(thrown)}`);
          return failure(503, "UNAVAILABLE", "The latest facts cannot be read.");
        })
        .then(({ status, headers, body }) => {
          if (body) response.setHeader("content-length", body.length);
          if (polls.closed) response.setHeader("connection", "close");
          response.writeHead(status, { ...headers, "cache-control": "no-store" }).end(body);
        });
      return true;
    },
    opaConfig: (url, { token }) => opaConfig(name, url, token, signer),
    close: () => polls.close(),
  };
}

function failure(code: number, status: string, message: string): Reply {
  return { status: code, headers: JSON_TYPE, body: Buffer.from(JSON.stringify({ error: { code, message, status } })) };
}
