import { stringify } from "yaml";
import type { Signer } from "../../build/sign.js";

export function bundlePath(policy: string): string {
  return `/bundles/${policy}.tar.gz`;
}

/** OPA fills in `${ROLESMITH_BUNDLE_TOKEN}` from its own environment, so the file holds no secret. */
export function opaConfig(policy: string, url: string, token: boolean, signer: Signer | undefined): string {
  const credentials = token ? { bearer: { token: "${ROLESMITH_BUNDLE_TOKEN}" } } : undefined;
  return stringify(
    {
      services: { rolesmith: { url: url.replace(/\/+$/, ""), credentials } },
      keys: signer && { [signer.keyId]: { algorithm: signer.algorithm, key: signer.publicKey } },
      bundles: {
        [policy]: {
          service: "rolesmith",
          resource: bundlePath(policy),
          // The delays apply after a failure alone, and the longer one caps OPA's back-off.
          polling: { long_polling_timeout_seconds: 30, min_delay_seconds: 1, max_delay_seconds: 1 },
          signing: signer && { keyid: signer.keyId },
        },
      },
    },
    { lineWidth: 0, defaultKeyType: "PLAIN", defaultStringType: "QUOTE_DOUBLE", doubleQuotedAsJSON: true },
  );
}
