import type { IncomingMessage, ServerResponse } from "node:http";
import { Http2ServerResponse } from "node:http2";

/** Answers a request of either version of HTTP. HTTP/2's objects have the part of HTTP/1's types that we use. */
export type Handler = (request: IncomingMessage, response: ServerResponse) => void;

/** Makes up the differences between the versions, so that a handler need not know which it has. */
export class Http2Response extends Http2ServerResponse {
  /** HTTP/2 has no `connection` header, and Node would print a warning. */
  override setHeader(name: string, value: number | string | readonly string[]): void {
    if (name.toLowerCase() !== "connection") super.setHeader(name, value);
  }

  /** Without an error the stream would end well, and half a body would pass for all of it. */
  override destroy(error: Error = new Error("The response was abandoned.")): this {
    return super.destroy(error);
  }
}
