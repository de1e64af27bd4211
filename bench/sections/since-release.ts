import { join } from "node:path";
import { startSidecar } from "../../src/opa/sidecar.js";
import type { Authorizer, RemoteAuthorizer } from "../../src/runtime/index.js";
import { type Check, meshagentChecks, meshagentFacts, type PlainFact } from "../data/meshagent.js";
import { taskMachineChecks, taskMachineFacts } from "../data/task-machine.js";
import { inTurns, race } from "../measure.js";
import { withRelease } from "../release.js";
import { type Target, targetTable } from "../tables.js";
import { received, REQUESTS } from "../workloads/workload.js";
import type { Section } from "./section.js";

const POLICIES: Record<string, (size: number) => { facts: PlainFact[]; checks: Check[] }> = {
  "task-machine": (size) => ({
    facts: taskMachineFacts(size),
    checks: taskMachineChecks(taskMachineFacts(size), REQUESTS),
  }),
  meshagent: (size) => ({ facts: meshagentFacts(size), checks: meshagentChecks(size, REQUESTS) }),
};

interface Client {
  load(options: object): Promise<Authorizer>;
  connect(url: string): RemoteAuthorizer;
}

type Workload = ReturnType<(typeof POLICIES)[string]>;

const clientIn = (folder: string): Promise<Client> => import(join(folder, "index.ts"));

async function inProcess(folders: readonly string[], { facts, checks }: Workload): Promise<number> {
  const contenders = folders.map((name) => ({
    name,
    async prepare() {
      const authz = await (await clientIn(name)).load({ facts });
      return { ask: ({ subject, permission, resource }: Check) => authz.check(subject, permission, resource) };
    },
  }));
  const [then, now] = await race(contenders, checks);
  return now!.medianMicros / then!.medianMicros;
}

/** For checks one by one, and for a batch. */
async function overSidecar(folders: readonly string[], { facts, checks }: Workload): Promise<number[]> {
  const sidecars = await Promise.all(folders.map((one) => startSidecar({ bundles: [join(one, "bundle.tar.gz")] })));
  try {
    const clients = await Promise.all(folders.map(async (one, at) => (await clientIn(one)).connect(sidecars[at]!.url)));
    for (const client of clients) await client.replace(facts);
    const some = checks.slice(0, 200);
    const singly = await inTurns(
      clients.map((client) => async () => {
        for (const { subject, permission, resource } of some) await client.check(subject, permission, resource);
      }),
    );
    const batched = await inTurns(clients.map((client) => () => client.checkMany(some)));
    return [singly, batched].map(([then, now]) => now! / then!);
  } finally {
    await Promise.all(sidecars.map((sidecar) => sidecar.stop()));
  }
}

/** Each side runs its own client on its own runtime. */
export const sinceRelease: Section = () =>
  withRelease(async (release) => {
    const targets: Target[] = [];
    for (const [policy, workload] of Object.entries(POLICIES)) {
      const folders = [release, process.cwd()].map((root) => join(root, "generated", policy));
      const [small, large] = [1000, 100_000].map((size) => received(workload(size)));
      const measured = {
        "in process, at 1k and 100k facts": [await inProcess(folders, small!), await inProcess(folders, large!)],
        "over a sidecar, alone and in a batch": await overSidecar(folders, small!),
      };
      for (const [how, ratios] of Object.entries(measured))
        targets.push({ what: `A check on ${policy} ${how}`, bound: "at most", limit: 1, measured: ratios });
    }
    return { markdown: targetTable(targets) };
  });
