import type { Problem } from "../model/problem.js";
import { InputError } from "../runtime/errors.js";
import { StoreError } from "./replica.js";

/** The codes of google.rpc.Code that this server gives, with the HTTP status that Google maps each to. */
export const STATUSES = {
  INVALID_ARGUMENT: { grpc: 3, http: 400 },
  NOT_FOUND: { grpc: 5, http: 404 },
  ALREADY_EXISTS: { grpc: 6, http: 409 },
  PERMISSION_DENIED: { grpc: 7, http: 403 },
  // Only an oversized message has this code here, and 429 would invite a retry.
  RESOURCE_EXHAUSTED: { grpc: 8, http: 413 },
  FAILED_PRECONDITION: { grpc: 9, http: 400 },
  ABORTED: { grpc: 10, http: 409 },
  INTERNAL: { grpc: 13, http: 500 },
  UNAVAILABLE: { grpc: 14, http: 503 },
  UNAUTHENTICATED: { grpc: 16, http: 401 },
} as const;

export type Status = keyof typeof STATUSES;

/** A refusal whose message is fit for the caller. */
export class ApiError extends Error {
  constructor(
    readonly status: Status,
    message: string,
    cause?: unknown,
  ) {
    super(message, { cause });
  }
}

export function invalid(path: Problem["path"], message: string, hint?: string): InputError {
  return new InputError([{ path, message, hint }]);
}

/** What went wrong inside the server stays in `cause`, which is for the operator alone. */
export function apiErrorOf(thrown: unknown): ApiError {
  if (thrown instanceof ApiError) return thrown;
  if (thrown instanceof InputError) return new ApiError("INVALID_ARGUMENT", thrown.message);
  if (thrown instanceof StoreError) return new ApiError("UNAVAILABLE", "The database is not available.", thrown);
  return new ApiError("INTERNAL", "The server failed to answer.", thrown);
}
