import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import type { Build } from "../../build/compile.js";
import { Signer, type Signing } from "../../build/sign.js";
import { INDEX_FORMAT } from "../../model/layout.js";
import { type Replica, StoreError } from "../replica.js";
import { Feed } from "./feed.js";
import { Journal, shortHash } from "./journal.js";
import { LongPolls } from "./long-polls.js";
import { bundlePath, opaConfig, policyBundlePath } from "./opa-config.js";
import { policyBundle, regoOf, wholeBundles } from "./snapshots.js";

export interface BundleServiceOptions {
  readonly replica: Replica;
  readonly build: Pick<Build, "model" | "bundle">;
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
  readonly body?: readonly Uint8Array[];
}

type Answer = (request: IncomingMessage, response: ServerResponse) => Promise<Reply>;

const FEED_PATH = "/v1/changes";
const JSON_TYPE = { "content-type": "application/json" };
/** OPA long-polls only a server that answers with this type. */
const BUNDLE_TYPE = { "content-type": "application/vnd.openpolicyagent.bundles" };

/** Serves the policy to OPA sidecars as a bundle, with its facts or without, and the facts to `follow` as a feed. */
export async function createBundleService({ replica, build, signing }: BundleServiceOptions): Promise<BundleService> {
  const { name } = build.model;
  const signer = signing && new Signer(signing);
  const [polls, policyPolls] = [new LongPolls(), new LongPolls()];
  const rego = await regoOf(build);
  const signedBy = JSON.stringify([signer?.publicKey, signer?.algorithm, signer?.keyId]);
  const regoTag = shortHash([...rego.values()]);
  const buildTag = shortHash([String(INDEX_FORMAT), regoTag, signedBy]);
  const journal = new Journal(replica, () => polls.wake());
  replica.onFailure(() => polls.wake());
  const wholeBundle = wholeBundles(journal, rego, signer);
  const policyAlone = await policyBundle(name, rego, regoTag, signer);
  const feeds = new Map([
    ["1", new Feed(journal, 1, `.${buildTag}`, regoTag)],
    ["2", new Feed(journal, 2, "", regoTag)],
  ]);

  /** "Nothing has changed" is a claim too, so the database is asked again after the wait. */
  async function awaitNews(isHeld: () => boolean, seconds: number, response: ServerResponse): Promise<void> {
    await replica.prove();
    if (!isHeld() || !(seconds > 0)) return;
    await polls.wait(seconds, response);
    await replica.prove();
  }

  const withFacts: Answer = async (request, response) => {
    const { held, seconds } = pollOf(request);
    const tag = (): string => `${journal.tag}.${buildTag}`;
    await awaitNews(() => held === tag(), seconds, response);
    const headers = { ...BUNDLE_TYPE, etag: `"${tag()}"` };
    return held === tag() ? { status: 304, headers } : { status: 200, headers, body: [await wholeBundle()] };
  };

  const withoutFacts: Answer = async (request, response) => {
    const { held, seconds } = pollOf(request);
    const headers = { ...BUNDLE_TYPE, etag: `"${buildTag}"` };
    if (held !== buildTag) return { status: 200, headers, body: [policyAlone] };
    await policyPolls.wait(seconds, response);
    return { status: 304, headers };
  };

  const changes: Answer = async (request, response) => {
    const arrivedAt = performance.now();
    const query = new URLSearchParams(request.url!.slice(FEED_PATH.length));
    // A later reader asks for the latest that it knows, and takes an earlier one.
    const feed = feeds.get(query.get("format") ?? "1") ?? feeds.get("2")!;
    const cursor = query.get("after") ?? "";
    await awaitNews(() => cursor === feed.cursor, Number(query.get("wait")), response);
    return {
      status: 200,
      headers: JSON_TYPE,
      body: await feed.after(cursor, Math.floor(replica.provenAt - arrivedAt)),
    };
  };

  const answers = new Map([
    [FEED_PATH, changes],
    [bundlePath(name), withFacts],
    [policyBundlePath(name), withoutFacts],
  ]);

  async function route(path: string, request: IncomingMessage, response: ServerResponse): Promise<Reply> {
    const answer = answers.get(path);
    if (!answer) {
      const known = `${bundlePath(name)} and ${policyBundlePath(name)}`;
      return failure(404, "NOT_FOUND", `There is no such bundle. This server has ${known}.`);
    }
    if (request.method !== "GET" && request.method !== "HEAD")
      return { ...failure(405, "UNIMPLEMENTED", "Use GET."), headers: { ...JSON_TYPE, allow: "GET, HEAD" } };
    return polls.closed ? failure(503, "UNAVAILABLE", "The server is stopping.") : answer(request, response);
  }

  return {
    handle(request, response) {
      const path = request.url!.split("?")[0]!;
      if (path !== FEED_PATH && !path.startsWith("/bundles/")) return false;
      void route(path, request, response)
        .catch((thrown: unknown) => {
          // The replica tells of a lost database once, not for each poll.
          if (!(thrown instanceof StoreError)) console.error(`Could not serve ${path}: ${String(thrown)}`);
          return failure(503, "UNAVAILABLE", "The latest facts cannot be read.");
        })
        .then((reply) => send(response, reply, polls.closed));
      return true;
    },
    opaConfig: (url, { token }) => opaConfig({ policy: name, url, token, key: signer }),
    close() {
      polls.close();
      policyPolls.close();
    },
  };
}

/** OPA lists the ETag that it holds first. A proxy may have marked it as weak. */
function pollOf({ headers }: IncomingMessage): { held: string; seconds: number } {
  return {
    held: /"([^"]*)"/.exec(headers["if-none-match"] ?? "")?.[1] ?? "",
    seconds: Number(/\bwait=(\d+)/.exec(String(headers.prefer))?.[1]),
  };
}

function send(response: ServerResponse, { status, headers, body = [] }: Reply, isLast: boolean): void {
  const length = body.reduce((sum, part) => sum + part.length, 0);
  if (length > 0) response.setHeader("content-length", length);
  if (isLast) response.setHeader("connection", "close");
  response.writeHead(status, { ...headers, "cache-control": "no-store" });
  for (const part of body.slice(0, -1)) response.write(part);
  response.end(body.at(-1));
}

function failure(code: number, status: string, message: string): Reply {
  const body = Buffer.from(JSON.stringify({ error: { code, message, status } }));
  return { status: code, headers: JSON_TYPE, body: [body] };
}
