/** OPA could not be found, refused its input or stopped. The message is complete, so it needs no stack trace. */
export class OpaError extends Error {
  override readonly name = "OpaError";
}
