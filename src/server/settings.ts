/** Turns the flags of `serve` and `follow` into options. It imports none of the server's packages, so it can run before they load. */

import { BlockList, isIP } from "node:net";
import { readText } from "../files/text.js";
import { DiagnosticError, error } from "../model/diagnostic.js";
import { quote } from "../model/suggest.js";
import type { JwtOptions } from "./auth.js";
import { readKeyFile } from "./key-file.js";

export interface AccessFlags {
  readonly host: string;
  readonly dev?: boolean;
  readonly jwks?: string;
  readonly issuer?: string;
  readonly audience?: string;
  readonly subjectClaim: string;
  readonly subjectType?: string;
  readonly bundleTokenFile?: string;
}

export function readBundleToken({ bundleTokenFile }: Pick<AccessFlags, "bundleTokenFile">): string | undefined {
  return readToken("bundle", bundleTokenFile, "ROLESMITH_BUNDLE_TOKEN");
}

export function readToken(kind: string, file: string | undefined, variable: string): string | undefined {
  const token = (file === undefined ? process.env[variable] : readText(file))?.trim();
  if (file !== undefined && token === "") throw refusal(`The ${kind} token file ${quote(file)} is empty.`);
  // fetch would refuse it, and print it.
  if (/\p{Cc}/u.test(token ?? ""))
    throw refusal(`The ${kind} token in ${file ? quote(file) : variable} has a line break or a control character.`);
  return token || undefined;
}

/** Refuses any setup that would let a stranger in. */
export function readCallers(flags: AccessFlags, bundleToken: string | undefined): JwtOptions | "dev" {
  const { host, jwks, issuer, audience, subjectClaim, subjectType } = flags;
  if (flags.dev) {
    if (isLoopback(host)) return "dev";
    throw refusal(`--dev believes every caller, so it listens only on loopback, not on ${quote(host)}.`);
  }
  if (jwks && issuer && audience && bundleToken) {
    return { keys: readKeys(jwks), issuer, audience, subjectClaim, subjectType };
  }
  const needed = {
    "--jwks": jwks,
    "--issuer": issuer,
    "--audience": audience,
    "a bundle token (ROLESMITH_BUNDLE_TOKEN or --bundle-token-file)": bundleToken,
  };
  const missing = Object.entries(needed).flatMap(([name, value]) => (value ? [] : name));
  throw refusal(`To know who is calling, the server needs ${missing.join(", ")}.`, "To try it locally, add --dev.");
}

function readKeys(jwks: string): JwtOptions["keys"] {
  if (!/^https?:\/\//i.test(jwks)) return readKeyFile(jwks);
  const url = URL.canParse(jwks) ? new URL(jwks) : undefined;
  if (!url || url.username || url.password) throw refusal("--jwks must be a valid URL, with no user name or password.");
  if (url.protocol === "https:" || isLoopback(url.hostname.replace(/^\[|\]$/g, ""))) return url;
  throw refusal("Keys fetched over plain HTTP could be swapped on the way.", "Give --jwks an https URL, or a file.");
}

function isLoopback(host: string): boolean {
  const loopback = new BlockList();
  loopback.addSubnet("127.0.0.0", 8);
  loopback.addAddress("::1", "ipv6");
  return host === "localhost" || (isIP(host) !== 0 && loopback.check(host, isIP(host) === 6 ? "ipv6" : "ipv4"));
}

function refusal(message: string, hint?: string): DiagnosticError {
  return new DiagnosticError([error("usage", undefined, message, hint)]);
}
