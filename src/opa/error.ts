/** OPA could not be found, refused its input or stopped. The message is complete, so it needs no stack trace. */
export class OpaError extends Error {
  override readonly name = "OpaError";
}

/** OPA ran, and said what was wrong with its input. */
export class OpaRefusal extends OpaError {
  constructor(
    command: string,
    readonly output: string,
  ) {
    super(`opa ${command} failed:\n${output}`);
  }
}
