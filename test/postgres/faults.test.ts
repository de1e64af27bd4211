import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { freePort } from "../../src/opa/sidecar.js";
import { follow } from "../../src/runtime/follow.js";
import { connectAuthorizer, EngineError, loadAuthorizer } from "../../src/runtime/index.js";
import { buildOf, policyIn } from "../support/builds.js";
import { post } from "../support/engines.js";
import { followedSidecar, sidecarWith } from "../support/fleet.js";
import { Random } from "../support/random.js";
import { rolloutFolder } from "../support/rollout.js";
import { startFollower, startServer } from "../support/server.js";
import { primaryWithCopies, routeTo } from "./clusters.js";
import { changeTo, Ledger, membershipOf, type Question, requestOf } from "./ledger.js";

const SEED = Number(process.env.FAULT_SEED ?? 1);
const ROUNDS = Number(process.env.FAULT_ROUNDS ?? 1);
const [USERS, STALENESS_MS] = [40, 1000];
const QUESTIONS: Question[] = Array.from({ length: USERS * 2 }, (_, n) => ({ user: n >> 1, bringsRole: n % 2 === 1 }));

/** A process that is started again at the same address. */
async function restartable<Process>(start: () => Promise<Process>, kill: (process: Process) => Promise<unknown>) {
  const holder = {
    process: await start(),
    async crash(whileDown: () => Promise<unknown>) {
      await kill(holder.process);
      await whileDown();
      holder.process = await start();
    },
  };
  onTestFinished(() => kill(holder.process));
  return holder;
}

/** Server 0 runs the newer build, and server 1 the older. The rest pair the two builds in each way. */
async function startFleet() {
  const folders = [rolloutFolder(true), rolloutFolder(false)];
  const database = await primaryWithCopies();
  const routes = [await routeTo(database.port), await routeTo(database.port)];
  const facts = Array.from({ length: USERS }, (_, user) => membershipOf(user));
  const servers = [];
  for (const side of [0, 1]) {
    const setup = { db: routes[side].url, port: await freePort(), facts };
    servers.push(
      await restartable(
        () => startServer(folders[side], setup),
        (server) => server.kill(),
      ),
    );
  }
  const urls = servers.map(({ process }) => process.url);
  const [sidecars, followers] = [[], []];
  for (const side of [0, 1]) {
    const port = await freePort();
    const sidecar = await restartable(
      () => followedSidecar("rollout", urls[1 - side], { port }),
      (opa) => opa.kill(),
    );
    const args = ["--server", urls[1 - side], "--opa", sidecar.process.url, "--max-staleness", `${STALENESS_MS}ms`];
    sidecars.push(sidecar);
    followers.push(
      await restartable(
        () => startFollower(folders[side], args),
        (follower) => follower.kill(),
      ),
    );
  }

  const { model, wasm } = await buildOf(policyIn(folders[1]).model);
  const askers: Record<string, (request: object) => unknown> = {};
  for (const side of [0, 1]) {
    const local = await loadAuthorizer(model, { wasm });
    onTestFinished((await follow(local, urls[side], { maxStalenessMs: STALENESS_MS, onError() {} })).stop);
    askers[`in process, from server ${side}`] = (request) => local.checkMany([request])[0];
    const { url } = sidecars[side].process;
    const remote = connectAuthorizer(model, url);
    askers[`sidecar ${side}`] = async (request) => (await remote.checkMany([request]))[0];
    askers[`sidecar ${side}, over plain HTTP`] = (request) =>
      post(url, "rollout/check", request).catch(() => undefined);
  }
  return { database, routes, servers, sidecars, followers, askers };
}

/** Undefined for a typed failure, which is no answer. */
async function answerOf(ask: (request: object) => unknown, question: Question) {
  try {
    return (await ask(requestOf(question))) as boolean | undefined;
  } catch (failure) {
    if (!(failure instanceof EngineError)) throw failure;
  }
}

test(
  `through faults from seed ${SEED}, each answer is true within the bound, and afterwards all agree`,
  { timeout: ROUNDS * 300_000 },
  async () => {
    const [forFaults, forWrites, forChecks] = [0, 1, 2].map((stream) => new Random(SEED * 3 + stream));
    const fleet = await startFleet();
    const { routes, servers, sidecars, followers, askers } = fleet;
    let { database } = fleet;
    const ledger = new Ledger(USERS);
    const wrong: object[] = [];
    const seen = { acknowledged: 0, failed: 0, true: 0, false: 0, undefined: 0 };
    let fault = "none";

    async function write(side = forWrites.below(2)) {
      // The older build writes only to users that never have a group's ban.
      const user = side === 0 ? forWrites.below(USERS) : 2 * forWrites.below(USERS / 2);
      const ban = forWrites.pick([undefined, user % 2 === 0 ? "own" : "group"] as const);
      const standing = { isReader: forWrites.chance(0.7), ban };
      const acknowledge = ledger.begin(user, [standing]);
      const reply = await servers[side].process
        .call("POST", "/v1/facts:write", "user:root", changeTo(user, standing, side === 0))
        .catch(() => undefined);
      expect(reply?.status ?? 503).toBeOneOf([200, 503]);
      if (reply?.status === 200) acknowledge();
      seen[reply?.status === 200 ? "acknowledged" : "failed"]++;
    }

    async function writeFor(millis: number, side?: number) {
      for (const end = Date.now() + millis; Date.now() < end; await sleep(40)) await write(side);
    }

    async function check(name: string) {
      const [question, askedAt] = [forChecks.pick(QUESTIONS), Date.now()];
      const answer = await answerOf(askers[name], question);
      seen[`${answer}`]++;
      if (answer !== undefined && !ledger.bearsOut(question, answer, askedAt - STALENESS_MS, Date.now()))
        wrong.push({ fault, name, question, answer });
    }

    /** With no write under way, all give the same answers, and the log bears them out. */
    const expectAllToAgree = (others = {}) =>
      vi.waitFor(
        async () => {
          for (const question of QUESTIONS) {
            const answers = new Set(
              await Promise.all(Object.values({ ...askers, ...others }).map((ask) => answerOf(ask, question))),
            );
            const [answer] = answers;
            const isTrue = answer !== undefined && ledger.bearsOut(question, answer, Date.now(), Date.now());
            expect({ fault, question, answers: answers.size, isTrue }).toEqual({
              fault,
              question,
              answers: 1,
              isTrue: true,
            });
          }
        },
        { timeout: 30_000, interval: 100 },
      );

    const outage = () => STALENESS_MS * (1.5 + forFaults.next());
    const faults: Record<string, (side: number) => Promise<unknown>> = {
      "a server is killed": (side) =>
        Promise.all([
          writeFor(outage()),
          sleep(forFaults.below(200)).then(() => servers[side].crash(() => sleep(STALENESS_MS))),
        ]),
      "a follower is killed": (side) => followers[side].crash(() => writeFor(outage())),
      "a sidecar is killed": (side) => Promise.all([writeFor(outage()), sidecars[side].crash(() => sleep(50))]),
      "a sidecar restarts without its follower": (side) =>
        followers[side].crash(() => sidecars[side].crash(() => sleep(0)).then(() => writeFor(STALENESS_MS))),
      async "a server loses the database"(side) {
        routes[side].set("refuse");
        await writeFor(outage());
        routes[side].set(database.port);
      },
      async "a server's database goes silent"(side) {
        routes[side].set("swallow");
        await writeFor(outage(), 1 - side);
        routes[side].set(database.port);
      },
      async "the database fails over to a lagging copy"(side) {
        const copiedAt = Date.now();
        const copy = await database.copy();
        const copied = ledger.standingsSince(copiedAt);
        const lost = 5 + forFaults.below(10);
        for (let count = 0; count < lost; count++) await write();
        await expectAllToAgree();
        for (const route of routes) route.set("refuse");
        await database.crash();
        for (const acknowledge of copied.map((standings, user) => ledger.begin(user, standings))) acknowledge();
        await (database = copy).promote();
        // One server finds the copy behind it. The other finds it at its own revision, or past.
        routes[side].set(copy.port);
        for (let count = forFaults.below(2); count <= lost; count++) await write(side);
        routes[1 - side].set(copy.port);
      },
    };

    let isChecking = true;
    const checking = Promise.all(
      Object.keys(askers).map(async (name) => {
        for (; isChecking; await sleep(10)) await check(name);
      }),
    );
    try {
      await writeFor(2000);
      for (let round = 0; round < ROUNDS; round++) {
        const order = Object.keys(faults).map((name) => ({ name, place: forFaults.next() }));
        for ({ name: fault } of order.sort((one, other) => one.place - other.place)) {
          await faults[fault](forFaults.below(2));
          await writeFor(500);
          expect(wrong.slice(0, 3)).toEqual([]);
          await expectAllToAgree();
        }
      }
    } finally {
      isChecking = false;
      await checking;
    }
    const whole = await sidecarWith(servers[1].process.opaConfig);
    onTestFinished(() => whole.stop());
    await expectAllToAgree({ whole: (request) => post(whole.url, "rollout/check", request) });
    expect(wrong.slice(0, 3)).toEqual([]);
    for (const [outcome, count] of Object.entries(seen)) expect(count, outcome).toBeGreaterThan(5);
  },
);
