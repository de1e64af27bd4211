import { stringify } from "yaml";
import type { VerifyingKey } from "../../build/sign.js";
import { packageName } from "../../model/model.js";

export function bundlePath(policy: string): string {
  return `/bundles/${policy}.tar.gz`;
}

export function policyBundlePath(policy: string): string {
  return `/bundles/${policy}/policy.tar.gz`;
}

export interface SidecarSetup {
  readonly policy: string;
  /** The server's. */
  readonly url: string;
  /** Whether the server asks for its bundle token. */
  readonly token: boolean;
  readonly key?: VerifyingKey;
  /** Whether a follower brings the facts, and the bundle has the policy alone. */
  readonly isFollowed?: boolean;
}

/** A follower sends every fact in one request, and OPA's own limit would stop it at about two million. */
const LARGEST_REQUEST = 2 ** 30;

/** OPA fills in `${ROLESMITH_BUNDLE_TOKEN}` from its own environment, so the file holds no secret. */
export function opaConfig({ policy, url, token, key, isFollowed }: SidecarSetup): string {
  const credentials = token ? { bearer: { token: "${ROLESMITH_BUNDLE_TOKEN}" } } : undefined;
  return stringify(
    {
      services: { rolesmith: { url: url.replace(/\/+$/, ""), credentials } },
      keys: key && { [key.keyId]: { algorithm: key.algorithm, key: key.publicKey } },
      bundles: {
        [policy]: {
          service: "rolesmith",
          resource: isFollowed ? policyBundlePath(policy) : bundlePath(policy),
          // The delays apply after a failure alone, and the longer one caps OPA's back-off.
          polling: { long_polling_timeout_seconds: 30, min_delay_seconds: 1, max_delay_seconds: 1 },
          signing: key && { keyid: key.keyId },
        },
      },
      server: isFollowed ? { decoding: { max_length: LARGEST_REQUEST } } : undefined,
    },
    { lineWidth: 0, defaultKeyType: "PLAIN", defaultStringType: "QUOTE_DOUBLE", doubleQuotedAsJSON: true },
  );
}

/** Guards OPA's own API. The token comes from OPA's environment, so this holds no secret either. */
export function opaAuthorization(policy: string): string {
  const name = JSON.stringify(packageName(policy));
  return `# Run OPA with --authentication=token --authorization=basic, this file, and ROLESMITH_OPA_TOKEN set.
package system.authz

default allow := false

# Anyone who can reach the port may ask the policy, and read OPA's health.
allow if {
	input.method == "POST"
	array.slice(input.path, 0, 3) == ["v1", "data", ${name}]
	count(input.path) > 3
}

allow if {
	input.method == "GET"
	input.path in {["health"], ["metrics"]}
}

# Only the follower may write, and only the facts.
allow if {
	input.method in {"PUT", "PATCH"}
	input.path == ["v1", "data", "rolesmith", ${name}]
	token := trim_space(opa.runtime().env.ROLESMITH_OPA_TOKEN)
	token != ""
	crypto.sha256(input.identity) == crypto.sha256(token)
}
`;
}
