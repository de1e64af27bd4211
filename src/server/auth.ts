import { createHash, timingSafeEqual } from "node:crypto";
import { createLocalJWKSet, createRemoteJWKSet, errors, type JSONWebKeySet, type JWTPayload, jwtVerify } from "jose";
import type { Catalog } from "../model/catalog.js";
import { typeOf } from "../model/names.js";
import { ApiError } from "./status.js";

export const ANONYMOUS = "anonymous:anonymous";

/** Gives the caller's subject, from the value of the `authorization` header. */
export type Authenticate = (authorization: string | undefined) => Promise<string>;

export interface JwtOptions {
  readonly keys: URL | JSONWebKeySet;
  readonly issuer: string;
  readonly audience: string;
  readonly subjectClaim: string;
  /** Every caller has this type. Without it a claim may name its own, and is a user if it does not. */
  readonly subjectType?: string;
}

export const authenticateByName: Authenticate = async (authorization) =>
  authorization === undefined ? ANONYMOUS : bearerToken(authorization);

export function authenticateByJwt(catalog: Catalog, options: JwtOptions): Authenticate {
  const { issuer, audience } = options;
  const keys = options.keys instanceof URL ? createRemoteJWKSet(options.keys) : createLocalJWKSet(options.keys);
  return async (authorization) => {
    const token = bearerToken(authorization);
    const { payload } = await jwtVerify(token, keys, { issuer, audience, requiredClaims: ["exp"] }).catch(refuseToken);
    return subjectOf(catalog, payload, options);
  };
}

const KEY_SET_FAULTS = [errors.JOSEError.code, errors.JWKSTimeout.code, errors.JWKSInvalid.code];

/** Keys that cannot be fetched are no fault of the caller, who should try again with the same token. */
function refuseToken(thrown: unknown): never {
  if (thrown instanceof errors.JOSEError && !KEY_SET_FAULTS.includes(thrown.code)) {
    throw new ApiError("UNAUTHENTICATED", `The token is not valid: ${thrown.message}.`);
  }
  throw new ApiError("UNAVAILABLE", "The keys that verify tokens are not available.", thrown);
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
