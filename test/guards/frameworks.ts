import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";
import { load } from "../../generated/meshagent/index.js";

function installed<Module>(...aliases: string[]): Promise<[alias: string, module: Module][]> {
  return Promise.all(aliases.map(async (alias) => [alias, await import(alias).then((all) => all.default ?? all)]));
}

/** Both ends of each range in peerDependencies, the last of each older major, and a Fastify that lost refusals. */
export const EXPRESSES = await installed<typeof import("express")>("express-4.0.0", "express-4", "express");
export const FASTIFIES = await installed<typeof import("fastify")>(
  "fastify-4.0.0",
  "fastify-4",
  "fastify-5.6.1",
  "fastify",
);
export const HONOS = await installed<typeof import("hono")>("hono-4.0.0", "hono", "hono-5");

export const authz = await load({ facts: [{ subject: "user:ana", relation: "viewer", resource: "room:r1" }] });

export const ALLOWED = { subject: () => "user:ana", resource: () => "room:r1", permission: "can_use" } as const;
export const DENIED = { ...ALLOWED, subject: () => "user:bo" } as const;

/** Listens until the test ends, and gives the URL. */
export async function listen(app: Server | Parameters<typeof createServer>[1]): Promise<string> {
  const server = typeof app === "function" ? createServer(app) : app!;
  onTestFinished(() => void server.close().closeAllConnections?.());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

/** A place where the server waits until the test lets it go on. */
export class Gate {
  #arrive!: () => void;
  open!: () => void;
  readonly reached = new Promise<void>((resolve) => (this.#arrive = resolve));
  readonly #opened = new Promise<void>((resolve) => (this.open = resolve));

  readonly pass = async (): Promise<void> => {
    this.#arrive();
    await this.#opened;
  };
}

/** Lets all that is already under way in the process run to its end. */
export async function settled(): Promise<void> {
  for (let turn = 0; turn < 5; turn++) await new Promise(setImmediate);
}

/** Collects what would have ended the process. */
export function crashes(): unknown[] {
  const heard: unknown[] = [];
  const hear = (error: unknown): void => void heard.push(error);
  process.on("unhandledRejection", hear).on("uncaughtException", hear);
  onTestFinished(() => void process.off("unhandledRejection", hear).off("uncaughtException", hear));
  return heard;
}
