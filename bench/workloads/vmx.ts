import { createMongoAbility, type MongoAbility, subject as typed } from "@casl/ability";
import { load, policy } from "../../generated/vmx/index.js";
import type { Statement } from "../../src/model/statements.js";
import { Random } from "../../test/support/random.js";
import { casbinWith } from "../peers/casbin.js";
import { cedarWith } from "../peers/cedar.js";
import { handWrittenRego } from "../peers/rego.js";
import { cached, ENGINES, received, REQUESTS, type Workload } from "./workload.js";

type Call = { roles: [string]; action: string; resource: string };

const STATEMENTS_A_ROLE = 4;
const WORKSPACES = 1000;
const CATALOGUE = policy.model.statements!.actions;

const REGO = `
allow if {
	"allow" in effects
	not "deny" in effects
}

effects contains statement.effect if {
	some role in input.roles
	some statement in data.roles[role]
	any_match(statement.actions, input.action)
	any_match(statement.resources, input.resource)
}

any_match(patterns, text) if {
	some pattern in patterns
	glob.match(pattern, null, text)
}`;

const regexOf = cached((pattern) => new RegExp(`^${pattern.replaceAll("*", ".*")}$`));
const actionsOf = cached((pattern) => CATALOGUE.filter((action) => regexOf(pattern).test(action)));

function statementsFor(workspace: number): Statement[] {
  const within = `workspace:w${workspace}`;
  return [
    { effect: "allow", actions: ["*:get", "*:list"], resources: [`${within}:*`] },
    { effect: "allow", actions: ["ai-connection:*"], resources: [`${within}:environment:*:ai-connection:*`] },
    { effect: "allow", actions: ["completion:execute"], resources: [`${within}:environment:*`] },
    { effect: "deny", actions: ["*:delete"], resources: [`${within}:environment:production:*`] },
  ];
}

/** CASL lets the last rule win, and has no patterns for actions, so denies go last and actions are spelt out. */
function abilityFor(statements: readonly Statement[]): MongoAbility {
  return createMongoAbility(
    statements.map(({ effect, actions, resources }) => ({
      action: actions.flatMap(actionsOf),
      subject: "Resource",
      conditions: { name: { $regex: regexOf(resources[0]!) } },
      inverted: effect === "deny",
    })),
  );
}

/** Stored custom roles of four statements each, over a thousand workspaces. Here a fact is one statement. */
export async function vmx(size: number): Promise<Workload<Call>> {
  const random = new Random(size);
  const documents = Array.from({ length: WORKSPACES }, (_, workspace) => statementsFor(workspace));
  const roles = new Map(
    Array.from({ length: size / STATEMENTS_A_ROLE }, (_, role) => [`role-${role}`, documents[role % WORKSPACES]!]),
  );
  const actions = CATALOGUE.filter((action) => /^(ai-|completion:)/.test(action));
  const requests = Array.from({ length: REQUESTS }, (): Call => {
    const [role, action] = [random.below(roles.size), random.pick(actions)];
    const workspace = random.chance(0.75) ? role % WORKSPACES : random.below(WORKSPACES);
    return {
      roles: [`role-${role}`],
      action,
      resource: `workspace:w${workspace}:environment:${random.pick(["production", "staging"])}:${action.split(":")[0]}:n${random.below(50)}`,
    };
  });
  const hits = (patterns: readonly string[], text: string): boolean =>
    patterns.some((pattern) => regexOf(pattern).test(text));
  const can = (ability: MongoAbility, { action, resource }: Call): boolean =>
    ability.can(action, typed("Resource", { name: resource }));
  return {
    requests: received(requests),
    contenders: [
      {
        name: ENGINES.maps,
        prepare: () => ({
          ask({ roles: [role], action, resource }) {
            const applying = roles
              .get(role)!
              .filter((statement) => hits(statement.actions, action) && hits(statement.resources, resource));
            return applying.length > 0 && applying.every(({ effect }) => effect === "allow");
          },
        }),
      },
      {
        name: ENGINES.rolesmith,
        async prepare() {
          const authz = await load({
            roles: Object.fromEntries([...roles].map(([name, statements]) => [name, { statements }])),
          });
          return { ask: authz.rules.allows, wasmBytes: authz.memoryBytes };
        },
      },
      {
        name: ENGINES.caslCached,
        prepare() {
          const abilityOf = cached((role) => abilityFor(roles.get(role)!));
          return { ask: (call) => can(abilityOf(call.roles[0]), call) };
        },
      },
      { name: ENGINES.casl, prepare: () => ({ ask: (call) => can(abilityFor(roles.get(call.roles[0])!), call) }) },
      await handWrittenRego(REGO, () => ({ roles: Object.fromEntries(roles) })),
      {
        name: ENGINES.casbin,
        async prepare() {
          // Casbin scans every rule, so its docs advise loading only the subject's own.
          const enforcer = await casbinWith(
            {
              request: "act, obj",
              policy: "act, obj, eft",
              effect: "some(where (p.eft == allow)) && !some(where (p.eft == deny))",
              matcher: "regexMatch(r.act, p.act) && regexMatch(r.obj, p.obj)",
            },
            [],
          );
          const section = enforcer.getModel().model.get("p")!.get("p")!;
          const rulesOf = cached((role) =>
            roles
              .get(role)!
              .flatMap(({ effect, actions: patterns, resources }) =>
                patterns.map((pattern) => [regexOf(pattern).source, regexOf(resources[0]!).source, effect]),
              ),
          );
          return {
            ask({ roles: [role], action, resource }) {
              section.policy = rulesOf(role);
              return enforcer.enforceSync(action, resource);
            },
          };
        },
      },
      {
        name: ENGINES.cedar,
        prepare() {
          const like = (field: string, patterns: readonly string[]): string =>
            patterns.map((pattern) => `context.${field} like "${pattern}"`).join(" || ");
          const askOf = cached((role) =>
            cedarWith(
              roles
                .get(role)!
                .map(
                  (one) =>
                    `${one.effect === "allow" ? "permit" : "forbid"} (principal, action, resource) when { (${like("action", one.actions)}) && (${like("name", one.resources)}) };`,
                )
                .join("\n"),
            ),
          );
          return {
            ask: ({ roles: [role], action, resource }) =>
              askOf(role)(role, "call", resource, [], { action, name: resource }),
          };
        },
      },
    ],
  };
}
