import { once } from "node:events";
import { createServer as createHttp1Server } from "node:http";
import { createServer as createHttp2Server, type Http2Server, type Http2Session } from "node:http2";
import { type AddressInfo, createServer, type Socket } from "node:net";
import type { Server as GrpcServer } from "@grpc/grpc-js";
import { grpcRelay, isGrpc, SESSION_OPTIONS } from "./grpc-relay.js";
import { type Handler, Http2Response } from "./http/exchange.js";

/** HTTP/2 opens with this, and no HTTP/1 request does. */
const PREFACE = "PRI ";
/** A load balancer must be the one to close an idle connection, or it loses a request. Google's waits 600 s. */
const IDLE_MS = 620_000;
const GRACE_MS = 10_000;
const IDLE_SWEEP_MS = 25;

export interface Listener {
  readonly port: number;
  /** Takes no more connections, and gives the calls under way some time to finish. */
  close(): Promise<void>;
}

/** Serves HTTP/1, HTTP/2 and gRPC on one port. */
export async function listen(handle: Handler, grpc: GrpcServer, host: string, port: number): Promise<Listener> {
  const http = createHttp1Server({ keepAliveTimeout: IDLE_MS }, handle);
  const sessions = new Set<Http2Session>();
  const http2 = http2ServerOf(handle, grpc).on("session", (session) => {
    sessions.add(session.once("close", () => sessions.delete(session)));
  });
  const open = new Set<Socket>();
  const silent = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    for (const set of [open, silent]) {
      set.add(socket);
      socket.once("close", () => set.delete(socket));
    }
    onFirstBytes(socket, (start) => {
      silent.delete(socket);
      if (start === PREFACE) return void http2.emit("connection", socket);
      http.emit("connection", socket);
      socket.resume();
    });
  });
  await once(server.listen(port, host), "listening");
  // Node starts its request timeouts, and its list of idle connections, on this event.
  http.emit("listening");
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const closed = once(server.close(), "close");
      for (const socket of silent) socket.destroy();
      for (const session of sessions) session.close();
      const sweep = setInterval(() => http.closeIdleConnections(), IDLE_SWEEP_MS);
      const deadline = setTimeout(() => open.forEach((socket) => socket.destroy()), GRACE_MS);
      await closed;
      clearInterval(sweep);
      clearTimeout(deadline);
      http.close();
      grpc.forceShutdown();
    },
  };
}

function http2ServerOf(handle: Handler, grpc: GrpcServer): Http2Server {
  const relay = grpcRelay(grpc);
  return createHttp2Server({ ...SESSION_OPTIONS, Http2ServerResponse: Http2Response }, (request, response) => {
    if (!isGrpc(request)) return handle(request as never, response as never);
    try {
      relay(request, response);
    } catch (failure) {
      // Node receives some headers that it refuses to send on.
      response.destroy(failure as Error);
    }
  });
}

/** Peeks: the bytes are put back, and the socket is left paused. */
function onFirstBytes(socket: Socket, then: (start: string) => void): void {
  const drop = (): void => void socket.destroy();
  let seen = Buffer.alloc(0);
  const collect = (chunk: Buffer): void => {
    seen = Buffer.concat([seen, chunk]);
    if (seen.length < PREFACE.length) return;
    socket.pause().off("data", collect).off("timeout", drop).setTimeout(0).unshift(seen);
    then(seen.toString("latin1", 0, PREFACE.length));
  };
  socket.on("data", collect).on("error", drop).on("timeout", drop).setTimeout(IDLE_MS);
}
