import type { Dispatcher } from "undici";
import { type Address, withoutCredentials } from "./address.js";
import { OpaError } from "./error.js";
import type { Host } from "./host.js";
import { proxyFor } from "./proxy.js";

const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 20;

/** Follows redirects, each by its own proxy. The credentials go only to the origin that they were given for. */
export async function fetchBytes(start: Address, host: Host): Promise<Buffer> {
  let { url } = start;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const authorization = url.origin === start.url.origin ? start.authorization : undefined;
    const { status, location, body } = await get({ url, authorization }, host);
    if (status < 300) return body;
    if (!REDIRECTS.includes(status) || typeof location !== "string" || !URL.canParse(location, url.href))
      throw new OpaError(`HTTP ${status} for ${withoutCredentials(start.url.href)}`);
    url = new URL(location, url);
  }
  throw new OpaError(`more than ${MOST_REDIRECTS} redirects`);
}

interface Answer {
  readonly status: number;
  readonly location: unknown;
  readonly body: Buffer;
}

/** Limits silence rather than total time, so a slow connection still finishes. */
async function get({ url, authorization }: Address, { env, stallMs }: Host): Promise<Answer> {
  const proxy = proxyFor(url, env);
  const via = proxy ? ` through the proxy ${proxy.url.host}` : "";
  const dispatcher = await dispatcherFor(proxy, stallMs);
  let isStalled = false;
  const timer = setTimeout(() => {
    isStalled = true;
    void dispatcher.destroy();
  }, stallMs);
  try {
    const { statusCode, headers, body } = await dispatcher.request({
      method: "GET",
      origin: url.origin,
      path: url.pathname + url.search,
      headers: { "user-agent": "rolesmith", ...(authorization && { authorization }) },
    });
    const chunks: Buffer[] = [];
    for await (const chunk of body) {
      chunks.push(chunk as Buffer);
      timer.refresh();
    }
    return { status: statusCode, location: headers.location, body: Buffer.concat(chunks) };
  } catch (failure) {
    if (isStalled) throw new OpaError(`nothing arrived${via} for ${stallMs / 1000} s`);
    const { message, code } = failure as NodeJS.ErrnoException;
    throw new OpaError(`the connection${via} failed (${message || code})`);
  } finally {
    clearTimeout(timer);
    await dispatcher.destroy();
  }
}

/** `timeout` ends a socket that is still connecting, which outlives its dispatcher and keeps the process alive. */
async function dispatcherFor(proxy: Address | undefined, timeout: number): Promise<Dispatcher> {
  // Few runs download anything, so the rest do not pay for loading it.
  const { Agent, ProxyAgent } = await import("undici");
  if (!proxy) return new Agent({ connect: { timeout } });
  // Many proxies tunnel only to port 443, so plain http is not tunnelled.
  return new ProxyAgent({ uri: proxy.url.href, token: proxy.authorization, proxyTunnel: false, proxyTls: { timeout } });
}
