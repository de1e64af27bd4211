import { once } from "node:events";
import { chownSync, mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa, execaSync } from "execa";
import { onTestFinished } from "vitest";
import { freePort } from "../../src/opa/sidecar.js";

export const bin = (name: string) => join(process.env.ROLESMITH_TEST_POSTGRES_BIN!, name);

/** A folder for clusters of a test's own, and a way to run programs in it. PostgreSQL refuses to run as root. */
export function clusterFolder() {
  const folder = mkdtempSync(join(tmpdir(), "rolesmith-cluster-"));
  const idOf = (flag: string) => Number(execaSync("id", [flag, "postgres"]).stdout);
  const owner = process.getuid!() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : undefined;
  if (owner) chownSync(folder, owner.uid, owner.gid);
  return {
    folder,
    at: (name: string) => join(folder, name),
    run: (file: string, args: string | string[]) =>
      execa(file, typeof args === "string" ? args.split(" ") : args, { cwd: folder, ...owner }),
  };
}

/** A primary, from which standbys can be made that hear of nothing more. All end with the test. */
export async function primaryWithCopies() {
  const { folder, run } = clusterFolder();
  const running = new Set<string>();
  const stop = async (name: string) => running.delete(name) && run(bin("pg_ctl"), `stop -D ${name} -m immediate`);
  onTestFinished(async () => {
    await Promise.all([...running].map(stop));
    rmSync(folder, { recursive: true });
  });
  async function start(name: string) {
    const port = await freePort();
    const settings = `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off`;
    await run(bin("pg_ctl"), ["start", "-w", "-D", name, "-l", `${name}.log`, "-o", settings]);
    running.add(name);
    return {
      port,
      crash: () => stop(name),
      promote: () => run(bin("pg_ctl"), `promote -w -D ${name}`),
      async copy() {
        const copy = `${name}c`;
        await run(bin("pg_basebackup"), `-h 127.0.0.1 -p ${port} -U rolesmith -D ${copy} -c fast --no-sync`);
        await run("touch", `${copy}/standby.signal`);
        return start(copy);
      },
    };
  }
  await run(bin("initdb"), "-D data -U rolesmith -A trust -E UTF8 --no-locale --no-sync");
  return start("data");
}

/** One server's way to the database, which can be moved, cut, or made to swallow all that is sent. */
export async function routeTo(first: number) {
  let target: number | "refuse" | "swallow" = first;
  const sockets = new Set<Socket>();
  const keep = (socket: Socket) => {
    sockets.add(socket);
    return socket.on("error", () => {}).on("close", () => sockets.delete(socket));
  };
  const server = createServer({ noDelay: true }, (client) => {
    keep(client);
    if (target === "refuse") client.destroy();
    if (typeof target !== "number") return;
    const database = keep(connect({ port: target, host: "127.0.0.1", noDelay: true }));
    client.on("close", () => database.destroy()).pipe(database);
    database.on("close", () => client.destroy()).pipe(client);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const set = (next: typeof target) => {
    target = next;
    for (const socket of sockets) void (next === "swallow" ? socket.unpipe() : socket.destroy());
  };
  onTestFinished(() => void (set("refuse"), server.close()));
  return { url: `postgres://rolesmith@127.0.0.1:${(server.address() as AddressInfo).port}/postgres`, set };
}
