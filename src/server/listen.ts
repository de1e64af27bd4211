import { once } from "node:events";
import type { Server as HttpServer } from "node:http";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { type Server as GrpcServer, ServerCredentials } from "@grpc/grpc-js";

/** HTTP/2 opens with this, and no HTTP/1 request does. */
const PREFACE = "PRI ";
const FIRST_BYTES_MS = 30_000;
const GRACE_MS = 10_000;
const IDLE_SWEEP_MS = 25;

export interface Listener {
  readonly port: number;
  /** Takes no more connections, and gives the calls under way some time to finish. */
  close(): Promise<void>;
}

/** Serves HTTP/1 and gRPC on one port. */
export async function listen(http: HttpServer, grpc: GrpcServer, host: string, port: number): Promise<Listener> {
  const injector = grpc.createConnectionInjector(ServerCredentials.createInsecure());
  const open = new Set<Socket>();
  const silent = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    for (const set of [open, silent]) {
      set.add(socket);
      socket.once("close", () => set.delete(socket));
    }
    onFirstBytes(socket, (start) => {
      silent.delete(socket);
      if (start === PREFACE) return injector.injectConnection(socket);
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
      injector.drain(GRACE_MS);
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
  socket.on("data", collect).on("error", drop).on("timeout", drop).setTimeout(FIRST_BYTES_MS);
}
