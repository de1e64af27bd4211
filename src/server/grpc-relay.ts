import {
  type ClientHttp2Session,
  connect,
  constants,
  type Http2ServerRequest,
  type Http2ServerResponse,
  type Http2Session,
} from "node:http2";
import { duplexPair } from "node:stream";
import { type Server, ServerCredentials } from "@grpc/grpc-js";

/** In megabytes. Past Node's default of 10, one large message would get a connection's other calls refused. */
export const SESSION_OPTIONS = { maxSessionMemory: Number.MAX_SAFE_INTEGER };

export function isGrpc({ headers }: Http2ServerRequest): boolean {
  return headers["content-type"]?.startsWith("application/grpc") ?? false;
}

/**
 * grpc-js takes only whole connections, but a proxy mixes gRPC and REST on one. So each connection's gRPC calls are
 * passed on over a second one, in memory.
 */
export function grpcRelay(grpc: Server): (request: Http2ServerRequest, response: Http2ServerResponse) => void {
  const injector = grpc.createConnectionInjector(ServerCredentials.createInsecure());
  const inners = new WeakMap<Http2Session, ClientHttp2Session>();

  function innerOf(outer: Http2Session): ClientHttp2Session {
    const known = inners.get(outer);
    if (known) return known;
    const [near, far] = duplexPair();
    injector.injectConnection(far);
    const inner = connect("http://localhost", { ...SESSION_OPTIONS, createConnection: () => near });
    inners.set(outer, inner);
    inner.on("error", ignore).once("close", () => (far.destroy(), outer.close()));
    outer.once("close", () => inner.destroy());
    return inner;
  }

  return (request, response) => {
    const { stream } = request;
    if (!stream.session) return;
    const cancel = new AbortController();
    const call = innerOf(stream.session).request(request.headers, { endStream: false, signal: cancel.signal });
    call.on("response", (headers, flags) => {
      if (stream.closed || stream.destroyed) return;
      // A refusal is one frame, with its status in the headers.
      if (flags & constants.NGHTTP2_FLAG_END_STREAM) return stream.respond(headers, { endStream: true });
      stream.respond(headers, { waitForTrailers: true });
      call.pipe(stream);
    });
    call.on("trailers", (trailers) => response.addTrailers(trailers));
    call.on("error", (failure: Error) => stream.destroy(failure));
    stream.once("close", () => cancel.abort());
    request.pipe(call);
  };
}

function ignore(): void {}
