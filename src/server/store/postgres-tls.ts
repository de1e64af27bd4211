/**
 * Gives a URL's TLS settings the meaning that libpq gives them. The driver knows that for four modes, when they are in
 * the URL. This adds the other two, the environment, and the default files.
 */

import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { readText } from "../../files/text.js";
import { quote } from "../../model/suggest.js";
import { StoreError } from "./store.js";

/** The driver's modes that stand for each, in the order to try them. */
const MODES = new Map([
  ["disable", ["disable"]],
  ["allow", ["disable", "require"]],
  ["prefer", ["require", "disable"]],
  ["require", ["require"]],
  ["verify-ca", ["verify-ca"]],
  ["verify-full", ["verify-full"]],
]);

const DEFAULT_FILES = { sslrootcert: "root.crt", sslcert: "postgresql.crt", sslkey: "postgresql.key" };
const NO_FILES = { sslrootcert: "", sslcert: "", sslkey: "" };
/** Of the driver's own `ssl=`. Any other value verifies. */
const SSL_VALUES = new Map([
  ["0", "disable"],
  ["false", "disable"],
  ["no-verify", "no-verify"],
]);

export function withoutTls(url: string): string {
  return withOptions(url, { sslmode: "disable", ...NO_FILES });
}

/** One URL for the driver, or two when the mode falls back. */
export function urlsToTry(url: string): string[] {
  const given = new Map(new URLSearchParams(/^[^?#]*\?([^#]*)/.exec(url)?.[1]));
  const setting = (name: string): string | undefined =>
    given.get(name) || process.env[`PG${name.toUpperCase()}`] || undefined;
  const trustsSystem = setting("sslrootcert") === "system";
  const mode = modeOf(given, trustsSystem);
  const attempts = MODES.get(mode === "no-verify" ? "require" : mode);
  if (!attempts) throw new StoreError(`The sslmode ${quote(mode)} is not one of ${[...MODES.keys()].join(", ")}.`);
  if (trustsSystem && mode !== "verify-full") {
    throw new StoreError(`sslrootcert=system needs sslmode=verify-full, not ${mode}.`);
  }
  return attempts.map((attempt) => {
    if (attempt === "disable") return withoutTls(url);
    const file = (name: keyof typeof DEFAULT_FILES): string => fileFor(name, setting(name));
    const sslrootcert = trustsSystem || mode === "no-verify" ? "" : file("sslrootcert");
    const sslcert = file("sslcert");
    // Anyone can get a certificate from a public authority, so with those the name must be checked too.
    const sslmode = attempt === "verify-ca" && !sslrootcert ? "verify-full" : attempt;
    return withOptions(url, { sslmode, sslrootcert, sslcert, sslkey: sslcert && file("sslkey") });
  });
}

/** A URL that asks for TLS but names no mode is verified, where libpq would settle for less. */
function modeOf(given: ReadonlyMap<string, string>, trustsSystem: boolean): string {
  const ssl = given.get("ssl");
  const named = given.get("sslmode") || (ssl && (SSL_VALUES.get(ssl) ?? "verify-full")) || process.env.PGSSLMODE;
  const asksForTls = Object.keys(DEFAULT_FILES).some((name) => given.get(name));
  return named || (trustsSystem || asksForTls || given.get("sslnegotiation") === "direct" ? "verify-full" : "prefer");
}

/** Empty for none. */
function fileFor(name: keyof typeof DEFAULT_FILES, named: string | undefined): string {
  if (named === undefined) {
    const folder =
      process.platform === "win32" ? join(process.env.APPDATA ?? "", "postgresql") : join(homedir(), ".postgresql");
    const path = join(folder, DEFAULT_FILES[name]);
    return existsSync(path) ? path : "";
  }
  let text: string;
  try {
    text = readText(named);
  } catch (failure) {
    throw new StoreError(`${name}: ${(failure as Error).message}`);
  }
  if (!text.includes("-----BEGIN ")) throw new StoreError(`${name}: ${named} is not a PEM file.`);
  return named;
}

/** The driver takes the last of each option. It would encode a slash twice in a URL that has a stray space. */
function withOptions(url: string, options: Readonly<Record<string, string>>): string {
  const [base = ""] = url.split("#");
  const pairs = Object.entries(options).map(
    ([name, value]) => `${name}=${value.replace(/[ %&#+]/g, encodeURIComponent)}`,
  );
  return `${base}${base.includes("?") ? "&" : "?"}uselibpqcompat=true&${pairs.join("&")}`;
}
