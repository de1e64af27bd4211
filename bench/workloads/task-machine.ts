import { createMongoAbility } from "@casl/ability";
import { policy } from "../../generated/task-machine/index.js";
import type { Check } from "../data/meshagent.js";
import { KEYS_OF_ROLE, taskMachineChecks, taskMachineFacts } from "../data/task-machine.js";
import { casbinWith } from "../peers/casbin.js";
import { actionIn, cedarWith, uid } from "../peers/cedar.js";
import { handWrittenRego } from "../peers/rego.js";
import { caslChecks, rolesmithChecks } from "./checks.js";
import { ENGINES, groupBy, received, REQUESTS, type Workload } from "./workload.js";

const REGO = `
allow if {
	some role in data.members[input.resource][input.subject]
	data.keys[role][input.permission]
}`;

export async function taskMachine(size: number): Promise<Workload<Check>> {
  const facts = received(taskMachineFacts(size));
  const roles = [...KEYS_OF_ROLE];
  const regoData = (): object => {
    const members: Record<string, Record<string, string[]>> = {};
    for (const { subject, relation, resource } of facts) ((members[resource] ??= {})[subject] ??= []).push(relation);
    return {
      members,
      keys: Object.fromEntries(roles.map(([role, keys]) => [role, Object.fromEntries(keys.map((key) => [key, true]))])),
    };
  };
  return {
    requests: received(taskMachineChecks(facts, REQUESTS)),
    contenders: [
      {
        name: ENGINES.maps,
        prepare() {
          const keys = new Map(roles.map(([role, list]) => [role, new Set(list)]));
          const byUser = groupBy(facts, ({ subject }) => subject);
          return {
            ask: ({ subject, permission, resource }) =>
              byUser
                .get(subject)!
                .some((fact) => fact.resource === resource && keys.get(fact.relation)!.has(permission)),
          };
        },
      },
      await rolesmithChecks(policy, facts),
      ...caslChecks(() => {
        const byUser = groupBy(facts, ({ subject }) => subject);
        return {
          abilityFor: (user) =>
            createMongoAbility(
              byUser.get(user)!.map(({ relation, resource }) => ({
                action: KEYS_OF_ROLE.get(relation)!,
                subject: "Resource",
                conditions: { id: resource },
              })),
            ),
          recordOf: (id) => ({ id }),
        };
      }),
      await handWrittenRego(REGO, regoData),
      {
        name: ENGINES.casbin,
        async prepare() {
          const enforcer = await casbinWith(
            {
              request: "sub, dom, act",
              policy: "sub, act",
              roles: "_, _, _",
              matcher: "r.act == p.act && g(r.sub, p.sub, r.dom)",
            },
            roles.flatMap(([role, keys]) => keys.map((key) => [role, key])),
            facts.map(({ subject, relation, resource }) => [subject, relation, resource]),
          );
          return { ask: ({ subject, permission, resource }) => enforcer.enforceSync(subject, resource, permission) };
        },
      },
      {
        name: ENGINES.cedar,
        prepare() {
          const ask = cedarWith(
            roles
              .map(
                ([role, keys]) =>
                  `permit (principal, ${actionIn(keys)}, resource) when { principal in resource.${role} };`,
              )
              .join("\n"),
          );
          const byUser = groupBy(facts, ({ subject }) => subject);
          return {
            ask: ({ subject, permission, resource }) =>
              ask(subject, permission, resource, [
                {
                  uid: uid("User", subject),
                  attrs: {},
                  parents: byUser.get(subject)!.map((fact) => uid("Role", `${fact.resource}#${fact.relation}`)),
                },
                {
                  uid: uid("Resource", resource),
                  attrs: Object.fromEntries(
                    roles.map(([role]) => [role, { __entity: uid("Role", `${resource}#${role}`) }]),
                  ),
                  parents: [],
                },
              ]),
          };
        },
      },
    ],
  };
}
