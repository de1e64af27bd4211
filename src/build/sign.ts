import { createHash, createPrivateKey, createPublicKey, type KeyObject, sign } from "node:crypto";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { isRecord } from "../model/json.js";
import { tarOf, unpack } from "./archive.js";

export interface Signing {
  /** A private key, as PEM. */
  readonly key: string;
  /** RS256 for an RSA key by default, and the one that fits the curve for an EC key. */
  readonly algorithm?: string;
  readonly keyId?: string;
}

/** What a sidecar needs to verify a bundle. */
export interface VerifyingKey {
  readonly algorithm: string;
  readonly keyId: string;
  /** As PEM. */
  readonly publicKey: string;
}

/** By path. JSON files must be in the form that `hashableJson` gives. */
export type BundleFiles = ReadonlyMap<string, Uint8Array>;

const CURVES: Readonly<Record<string, string>> = { prime256v1: "ES256", secp384r1: "ES384", secp521r1: "ES512" };
const SMALLEST_RSA_BITS = 2048;
const SIGNATURES = ".signatures.json";
const STRUCTURED = /(^|\/)(data\.json|\.manifest)$/;

/** Writes the `.signatures.json` that OPA verifies: a JWT that lists the hash of every file. */
export class Signer implements VerifyingKey {
  readonly algorithm: string;
  readonly keyId: string;
  readonly publicKey: string;
  readonly #key: KeyObject;

  constructor(signing: Signing) {
    this.#key = privateKey(signing.key);
    ({ algorithm: this.algorithm, keyId: this.keyId, publicKey: this.publicKey } = verifyingKey(signing));
  }

  signatures(files: BundleFiles): Uint8Array {
    const hashes = [...files].map(([name, content]) => ({
      name,
      hash: createHash("sha256").update(content).digest("hex"),
      algorithm: "SHA-256",
    }));
    const claims = [{ alg: this.algorithm, kid: this.keyId, typ: "JWT" }, { files: hashes }]
      .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
      .join(".");
    const signature = sign(`sha${this.algorithm.slice(2)}`, Buffer.from(claims), {
      key: this.#key,
      dsaEncoding: "ieee-p1363",
    });
    return Buffer.from(JSON.stringify({ signatures: [`${claims}.${signature.toString("base64url")}`] }));
  }
}

/** The key may be either half of the pair. */
export function verifyingKey({ key, algorithm: wanted, keyId = "rolesmith" }: Signing): VerifyingKey {
  const parsed = publicKeyOf(key);
  const fitting = algorithmsFor(parsed);
  const algorithm = wanted ?? fitting[0]!;
  if (!fitting.includes(algorithm))
    throw new Error(`The signing key is for ${fitting.join(", ")}, and cannot sign with ${algorithm}.`);
  return { algorithm, keyId, publicKey: parsed.export({ type: "spki", format: "pem" }).toString() };
}

function publicKeyOf(pem: string): KeyObject {
  try {
    return createPublicKey(pem);
  } catch (cause) {
    throw new Error("The key is not a public key in PEM form.", { cause });
  }
}

function privateKey(pem: string): KeyObject {
  try {
    return createPrivateKey(pem);
  } catch (cause) {
    throw new Error("The signing key is not a private key in PEM form, or it has a passphrase.", { cause });
  }
}

function algorithmsFor({ asymmetricKeyType: type, asymmetricKeyDetails: details }: KeyObject): string[] {
  if (type === "rsa" && details!.modulusLength! >= SMALLEST_RSA_BITS) return ["RS256", "RS384", "RS512"];
  const forCurve = CURVES[details?.namedCurve ?? ""];
  if (forCurve) return [forCurve];
  throw new Error(`The signing key must be RSA of at least ${SMALLEST_RSA_BITS} bits, or EC on P-256, P-384 or P-521.`);
}

/** OPA hashes JSON as Go would write it: keys in UTF-8 order, and the two Unicode line separators escaped. */
export function hashableJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(hashableJson).join(",")}]`;
  if (isRecord(value)) {
    const keys = Object.keys(value).filter((key) => value[key] !== undefined);
    return hashableObject(keys, (key) => `${hashableJson(key)}:${hashableJson(value[key])}`);
  }
  return JSON.stringify(value).replace(/[\u2028\u2029]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`);
}

/** The same for an object whose `"key":value` texts the caller has. Sorts `keys` in place. */
export function hashableObject(keys: string[], member: (key: string) => string): string {
  // UTF-16 order differs from UTF-8 order only where there are surrogates.
  if (keys.some((key) => /[\ud800-\udfff]/.test(key))) {
    const bytes = new Map(keys.map((key) => [key, Buffer.from(key).toString("latin1")]));
    keys.sort((a, b) => (bytes.get(a)! < bytes.get(b)! ? -1 : 1));
  } else keys.sort();
  return `{${keys.map(member).join(",")}}`;
}

export function unpackBundle(bundle: Uint8Array): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();
  for (const [path, data] of unpack(bundle)) {
    if (path === SIGNATURES) continue;
    files.set(path, STRUCTURED.test(path) ? Buffer.from(hashableJson(JSON.parse(Buffer.from(data).toString()))) : data);
  }
  return files;
}

export function packBundle(files: BundleFiles, signer?: Signer): Promise<Uint8Array> {
  const all = signer ? [...files, [SIGNATURES, signer.signatures(files)] as const] : [...files];
  // The quickest level, since a revocation waits for it.
  return promisify(gzip)(tarOf(all), { level: 1, chunkSize: 2 ** 20 });
}

export function signBundle(bundle: Uint8Array, signer: Signer): Promise<Uint8Array> {
  return packBundle(unpackBundle(bundle), signer);
}
