import type { IncomingMessage, ServerResponse } from "node:http";
import type { AdminService } from "./admin/service.js";
import type { Authenticate } from "./auth.js";
import type { IamService } from "./iam/service.js";
import type { KeyRing } from "./key-ring.js";
import type { Metrics } from "./metrics.js";
import type { Replica } from "./replica.js";
import { type ApiError, apiErrorOf } from "./status.js";

export const MAX_MESSAGE_BYTES = 1024 * 1024;

/** All that the transports serve. */
export interface Services {
  readonly replica: Replica;
  readonly iam: IamService;
  readonly admin: AdminService;
  readonly bundles: { handle(request: IncomingMessage, response: ServerResponse): boolean };
  readonly metrics: Metrics;
  readonly authenticate: Authenticate;
  /** None under --dev. */
  readonly keys?: KeyRing;
  readonly bundleToken?: string;
  readonly warn: (message: string) => void;
}

export type Outcome<Answer> = { readonly answer: Answer; readonly error?: undefined } | { readonly error: ApiError };

/** Runs one call to its end, counts it, and tells the operator of a fault that is not the caller's. */
export async function settle<Answer>(
  { metrics, warn }: Services,
  transport: "http" | "grpc",
  method: string,
  work: () => Promise<Answer>,
): Promise<Outcome<Answer>> {
  const start = performance.now();
  const outcome: Outcome<Answer> = await work().then(
    (answer) => ({ answer }),
    (thrown: unknown) => ({ error: apiErrorOf(thrown) }),
  );
  metrics.count(transport, method, outcome.error?.status ?? "OK", (performance.now() - start) / 1000);
  if (outcome.error?.cause !== undefined) warn(`${method} failed: ${String(outcome.error.cause)}`);
  return outcome;
}
