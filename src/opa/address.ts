import { unescape } from "node:querystring";
import { OpaError } from "./error.js";

/** A URL with its credentials taken out, so that no library can print them. */
export interface Address {
  readonly url: URL;
  /** The value of a header for Basic authentication. */
  readonly authorization?: string;
}

/** Reads the URL in the environment variable `name`. */
export function addressOf(name: string, text: string): Address {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:")
    throw new OpaError(`${name} is not an http or https URL. In a password, write / ? # as %2F %3F %23.`);
  if (!url.username && !url.password) return { url };
  // Unlike decodeURIComponent, this lets a stray % stand for itself.
  const credentials = unescape(`${url.username}:${url.password}`);
  url.username = url.password = "";
  return { url, authorization: `Basic ${Buffer.from(credentials).toString("base64")}` };
}

/** By text and not by parsing, since it is often a password that keeps a URL from parsing as it was meant. */
export function withoutCredentials(text: string): string {
  const [, scheme = "", rest = ""] = /^(\w+:\/\/)?(.*)$/s.exec(text)!;
  return scheme + rest.replace(/^(?:[^/]*:.*|[^/]*)@/s, "***@");
}
