import type { IncomingMessage, ServerResponse } from "node:http";
import { ApiError, STATUSES } from "../status.js";

/** An empty body is an empty message. */
export async function readJson(request: IncomingMessage, limitBytes: number): Promise<unknown> {
  const bytes = await readBytes(request, limitBytes);
  if (bytes.length === 0) return {};
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch (thrown) {
    throw new ApiError("INVALID_ARGUMENT", `The body is not JSON: ${(thrown as Error).message}.`);
  }
}

/** Past the limit the rest is read and dropped: closing the socket could lose the answer that says why. */
function readBytes(request: IncomingMessage, limitBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const tooLarge = (): void =>
      reject(new ApiError("RESOURCE_EXHAUSTED", `The body is larger than the limit of ${limitBytes} bytes.`));
    const cutShort = (): void => reject(new ApiError("INVALID_ARGUMENT", "The body was cut short."));
    // Over HTTP/2, a request that is given up has no error, and ends as if it were whole.
    if (request.destroyed || request.aborted) return cutShort();
    if (Number(request.headers["content-length"]) > limitBytes) return tooLarge();
    const chunks: Buffer[] = [];
    let length = 0;
    request.on("data", (chunk: Buffer) => {
      length += chunk.length;
      if (length <= limitBytes) chunks.push(chunk);
      else if (length - chunk.length <= limitBytes) tooLarge();
    });
    request.on("end", () => (request.aborted ? cutShort() : resolve(Buffer.concat(chunks))));
    request.on("error", cutShort);
  });
}

export function sendJson(response: ServerResponse, code: number, body: object): void {
  response.writeHead(code, { "content-type": "application/json; charset=utf-8", "cache-control": "no-store" });
  response.end(`${JSON.stringify(body)}\n`);
}

/** Google's error shape. */
export function sendError(response: ServerResponse, { status, message }: ApiError): void {
  const code = STATUSES[status].http;
  if (status === "UNAUTHENTICATED") response.setHeader("www-authenticate", "Bearer");
  sendJson(response, code, { error: { code, message, status } });
}
