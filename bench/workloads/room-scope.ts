import { createMongoAbility, type MongoAbility, subject as typed } from "@casl/ability";
import { load } from "../../generated/meshagent/index.js";
import { Random } from "../../test/support/random.js";
import { casbinWith } from "../peers/casbin.js";
import { cedarWith } from "../peers/cedar.js";
import { handWrittenRego } from "../peers/rego.js";
import { cached, ENGINES, received, REQUESTS, type Workload } from "./workload.js";

type Scope = { livekit: object; messaging: { send: boolean }; queues?: { send?: string[]; receive?: string[] } };
type Call = { token: string; scope: Scope; action: "send" | "receive"; name: string };

const REGO = `
allow if {
	input.scope.queues
	not input.scope.queues[input.action]
}

allow if input.name in input.scope.queues[input.action]`;

const ACTIONS = ["send", "receive"] as const;
const CEDAR = ACTIONS.map(
  (action) =>
    `permit (principal, action == Action::"${action}", resource) when { context has queues && (!(context.queues has ${action}) || context.queues.${action}.contains(context.name)) };`,
).join("\n");

function abilityFor({ queues }: Scope): MongoAbility {
  return createMongoAbility(
    queues
      ? ACTIONS.map((action) => ({
          action,
          subject: "Queue",
          conditions: queues[action] && { name: { $in: queues[action] } },
        }))
      : [],
  );
}

/** MeshAgent's `queues` rule. The scope comes with each request, so no facts are read and there is only one size. */
export async function roomScope(): Promise<Workload<Call>> {
  const random = new Random(1);
  const queue = (): string => `queue-${random.below(8)}`;
  const names = (): string[] | undefined => (random.chance(0.7) ? random.several(1, 4, queue) : undefined);
  const scopes = received(
    Array.from({ length: 1000 }, (): Scope => ({
      livekit: {},
      messaging: { send: false },
      queues: random.chance(0.9) ? { send: names(), receive: names() } : undefined,
    })),
  );
  const plain = ({ scope, action, name }: Call): boolean =>
    scope.queues !== undefined && (scope.queues[action]?.includes(name) ?? true);
  const can = (ability: MongoAbility, { action, name }: Call): boolean => ability.can(action, typed("Queue", { name }));
  return {
    requests: Array.from({ length: REQUESTS }, () => {
      const token = random.below(scopes.length);
      return { token: String(token), scope: scopes[token]!, action: random.pick(ACTIONS), name: queue() };
    }),
    contenders: [
      { name: ENGINES.maps, prepare: () => ({ ask: plain }) },
      {
        name: ENGINES.rolesmith,
        prepare: () => load().then((authz) => ({ ask: authz.rules.queues, wasmBytes: authz.memoryBytes })),
      },
      {
        name: ENGINES.caslCached,
        prepare() {
          const abilityOf = cached((token) => abilityFor(scopes[Number(token)]!));
          return { ask: (call) => can(abilityOf(call.token), call) };
        },
      },
      { name: ENGINES.casl, prepare: () => ({ ask: (call) => can(abilityFor(call.scope), call) }) },
      await handWrittenRego(REGO, () => ({})),
      {
        name: ENGINES.casbin,
        async prepare() {
          const enforcer = await casbinWith(
            { request: "scope, act, name", policy: "act", matcher: "r.act == p.act && listed(r.scope, r.act, r.name)" },
            ACTIONS.map((action) => [action]),
          );
          await enforcer.addFunction("listed", (scope, action, name) => plain({ token: "", scope, action, name }));
          return { ask: ({ scope, action, name }) => enforcer.enforceSync(scope, action, name) };
        },
      },
      {
        name: ENGINES.cedar,
        prepare() {
          const ask = cedarWith(CEDAR);
          return {
            ask: ({ token, scope, action, name }) =>
              ask(token, action, name, [], scope.queues ? { queues: scope.queues, name } : { name }),
          };
        },
      },
    ],
  };
}
