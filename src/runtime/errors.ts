import { type Problem, problemText } from "../model/problem.js";

export type EngineErrorCode =
  "unreachable" | "no-policy" | "no-facts" | "stale" | "engine-failed" | "depth-limit" | "memory-limit";

export class RolesmithError extends Error {
  override readonly name: string = "RolesmithError";

  constructor(
    readonly code: "denied" | "bad-input" | EngineErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Thrown by `assert` when the answer is no. */
export class AccessDeniedError extends RolesmithError {
  override readonly name = "AccessDeniedError";

  constructor(
    readonly subject: string,
    readonly permission: string,
    readonly resource: string,
    /** Fields of the context that were missing or ill-typed, and so left a condition unknown. */
    readonly problems: readonly Problem[] = [],
  ) {
    super(
      "denied",
      [`${subject} does not have ${permission} on ${resource}.`, ...problems.map(problemText)].join("\n"),
    );
  }
}

const PROBLEMS_SHOWN = 10;

/** A request or a fact is malformed, or the policy does not know it. Nothing was decided or written. */
export class InputError extends RolesmithError {
  override readonly name = "InputError";

  constructor(readonly problems: readonly Problem[]) {
    const more = problems.length > PROBLEMS_SHOWN ? [`And ${problems.length - PROBLEMS_SHOWN} more.`] : [];
    super("bad-input", [...problems.slice(0, PROBLEMS_SHOWN).map(problemText), ...more].join("\n"));
  }
}

/** The engine could not answer. This is neither an allow nor a deny. */
export class EngineError extends RolesmithError {
  override readonly name = "EngineError";
  declare readonly code: EngineErrorCode;

  constructor(code: EngineErrorCode, message: string, cause?: unknown) {
    super(code, message, cause === undefined ? undefined : { cause });
  }
}

export function refuse(problems: readonly Problem[]): void {
  if (problems.length > 0) throw new InputError(problems);
}

export function staleError(): EngineError {
  return new EngineError("stale", "The facts have not been proven current within the bound, so there is no answer.");
}

export function depthLimitError(cause: unknown): EngineError {
  return new EngineError("depth-limit", "The facts nest deeper than the limit, so there is no answer.", cause);
}
