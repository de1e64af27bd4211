import { createPublicKey, type JsonWebKey } from "node:crypto";
import type { JSONWebKeySet, JWK } from "jose";
import { readDataFile } from "../files/data.js";
import { DiagnosticError, error } from "../model/diagnostic.js";
import { isRecord } from "../model/json.js";
import { quote } from "../model/suggest.js";

const SMALLEST_RSA_BITS = 2048;

export interface KeyFile {
  readonly path: string;
  /** What it held when it was read. */
  readonly keys: JWK[];
}

export function readKeyFile(path: string): KeyFile {
  const { value } = readDataFile(path);
  const keys: unknown[] = isRecord(value) && Array.isArray(value.keys) ? value.keys : [];
  if (keys.every(isRecord) && !keys.some(isSecret) && canVerify({ keys })) return { path, keys };
  const message = `${quote(path)} is not a JSON Web Key Set of public keys that verify signatures.`;
  throw new DiagnosticError([error("usage", undefined, message, 'Expected { "keys": [{ "kty": … }] }.')]);
}

/** Whether any token at all could verify against the set. */
export function canVerify({ keys }: JSONWebKeySet): boolean {
  return keys.some((key) => {
    try {
      const { modulusLength = Infinity } = createPublicKey({
        key: key as JsonWebKey,
        format: "jwk",
      }).asymmetricKeyDetails!;
      const isForSignatures = (key.use ?? "sig") === "sig" && (key.key_ops?.includes("verify") ?? true);
      return isForSignatures && !isSecret(key) && modulusLength >= SMALLEST_RSA_BITS;
    } catch {
      return false;
    }
  });
}

function isSecret(key: object): boolean {
  return "d" in key || "k" in key;
}
