import { createHash, timingSafeEqual } from "node:crypto";
import {
  errors,
  type JWTPayload,
  jwtVerify,
  type JWTVerifyGetKey,
  type JWTVerifyOptions,
  type JWTVerifyResult,
} from "jose";
import type { Catalog } from "../model/catalog.js";
import { typeOf } from "../model/names.js";
import type { KeyFile } from "./key-file.js";
import type { KeyRing } from "./key-ring.js";
import { ApiError } from "./status.js";

export const ANONYMOUS = "anonymous:anonymous";

const CLOCK_TOLERANCE_SECONDS = 30;
/** The general types, RFC 9068's `at+jwt`, and vendors' spellings such as `okta-internal-at+jwt`. */
const ACCESS_TYPE = /^(application\/)?(jwt|jws|jose|bearer|([\w.-]+[.-])?(at|access([_-]?token)?)(\+jwt)?)$/i;
/** Keycloak says what a token is for in a claim. */
const OTHER_USE = /^(logout|refresh|offline)$/i;

/** Gives the caller's subject, from the value of the `authorization` header. */
export type Authenticate = (authorization: string | undefined) => Promise<string>;

export interface JwtOptions {
  readonly keys: URL | KeyFile;
  readonly issuer: string;
  readonly audience: string;
  readonly subjectClaim: string;
  /** Every caller has this type. Without it a claim may name its own, and is a user if it does not. */
  readonly subjectType?: string;
}

export const authenticateByName: Authenticate = async (authorization) =>
  authorization === undefined ? ANONYMOUS : bearerToken(authorization);

export function authenticateByJwt(catalog: Catalog, ring: KeyRing, options: JwtOptions): Authenticate {
  const { issuer, audience } = options;
  const checks = { issuer, audience, requiredClaims: ["exp"], clockTolerance: CLOCK_TOLERANCE_SECONDS };
  return async (authorization) => {
    const token = bearerToken(authorization);
    const verified = await verify(token, async (...parts) => (await ring.current())(...parts), checks)
      .catch(async (thrown: unknown) => {
        if (!mayHaveNewKey(thrown)) throw thrown;
        return verify(token, await ring.latest(), checks);
      })
      .catch(refuseToken);
    requireAccessToken(verified);
    return subjectOf(catalog, verified.payload, options);
  };
}

/** While keys are being rotated, a token with no `kid` fits several. */
async function verify(token: string, keys: JWTVerifyGetKey, checks: JWTVerifyOptions): Promise<JWTVerifyResult> {
  try {
    return await jwtVerify(token, keys, checks);
  } catch (thrown) {
    if (!(thrown instanceof errors.JWKSMultipleMatchingKeys)) throw thrown;
    for await (const key of thrown) {
      try {
        return await jwtVerify(token, key, checks);
      } catch (failure) {
        if (!(failure instanceof errors.JWSSignatureVerificationFailed)) throw failure;
      }
    }
    throw new errors.JWSSignatureVerificationFailed();
  }
}

/** A bad signature counts, since a new key may have the old one's `kid`, or none. */
function mayHaveNewKey(thrown: unknown): boolean {
  return thrown instanceof errors.JWKSNoMatchingKey || thrown instanceof errors.JWSSignatureVerificationFailed;
}

/** A key that cannot be used is no fault of the caller, who should try again with the same token. */
function refuseToken(thrown: unknown): never {
  if (thrown instanceof ApiError) throw thrown;
  if (thrown instanceof errors.JOSEError && !(thrown instanceof errors.JWKSInvalid)) {
    throw new ApiError("UNAUTHENTICATED", `The token is not valid: ${thrown.message}.`);
  }
  throw new ApiError("UNAVAILABLE", "The key that verifies this token cannot be used.", thrown);
}

/** An issuer signs its logout tokens and security events with the same keys, for the same audience. */
function requireAccessToken({ protectedHeader, payload }: JWTVerifyResult): void {
  const refusal = (sign: string): ApiError => new ApiError("UNAUTHENTICATED", `This is not an access token: ${sign}.`);
  const type: unknown = protectedHeader.typ || "JWT";
  if (typeof type !== "string" || !ACCESS_TYPE.test(type)) throw refusal(`its "typ" is ${JSON.stringify(type)}`);
  if (typeof payload.typ === "string" && OTHER_USE.test(payload.typ))
    throw refusal(`its "typ" claim is "${payload.typ}"`);
  if ("events" in payload) throw refusal('it has an "events" claim');
}

function subjectOf(catalog: Catalog, payload: JWTPayload, { subjectClaim, subjectType }: JwtOptions): string {
  const name = payload[subjectClaim];
  if (typeof name !== "string" || name === "") {
    throw new ApiError("UNAUTHENTICATED", `The token has no "${subjectClaim}" claim to name the caller.`);
  }
  if (subjectClaim === "email" && String(payload.email_verified) !== "true") {
    throw new ApiError("UNAUTHENTICATED", "The token does not say that its email address is verified.");
  }
  if (subjectType !== undefined) return `${subjectType}:${name}`;
  return name.includes(":") && catalog.types.has(typeOf(name)) ? name : `user:${name}`;
}

export function requireBundleToken(expected: string, authorization: string | undefined): void {
  // Digests have one length, so the comparison does not give away the token's.
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  if (!timingSafeEqual(digest(expected), digest(bearerToken(authorization)))) {
    throw new ApiError("UNAUTHENTICATED", "This is not the bundle token.");
  }
}

function bearerToken(authorization = ""): string {
  const token = /^Bearer +(\S.*)$/i.exec(authorization)?.[1];
  if (token === undefined) throw new ApiError("UNAUTHENTICATED", "Send the header Authorization: Bearer <token>.");
  return token;
}
