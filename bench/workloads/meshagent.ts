import { createMongoAbility } from "@casl/ability";
import { policy } from "../../generated/meshagent/index.js";
import { type Check, meshagentChecks, meshagentFacts, type PlainFact } from "../data/meshagent.js";
import { casbinWith } from "../peers/casbin.js";
import { actionIn, cedarWith, uid } from "../peers/cedar.js";
import { handWrittenRego } from "../peers/rego.js";
import { caslChecks, rolesmithChecks } from "./checks.js";
import { ENGINES, groupBy, received, REQUESTS, type Workload } from "./workload.js";

const USE = ["can_use", "accessible"];
const MANAGE = ["can_debug", "can_manage"];

/** For the peers, which are given only rooms, and inheritance already worked out. */
const GRANTS: Record<"room" | "project", Record<string, string[] | undefined>> = {
  room: {
    viewer: USE,
    operator: USE,
    developer: [...USE, "can_debug"],
    admin: [...USE, ...MANAGE],
    list: ["accessible"],
  },
  project: {
    room_inventory: ["can_inventory"],
    room_manager: MANAGE,
    ...Object.fromEntries(["owner", "admin", "developer"].map((role) => [role, ["can_inventory", ...MANAGE]])),
  },
};
const ROWS = Object.entries(GRANTS).flatMap(([level, roles]) =>
  Object.entries(roles).map(([role, actions]) => ({ level, role, actions: actions! })),
);

const REGO = `
holders := graph.reachable(data.memberships, [input.subject]) | {input.subject}

allow if granted("room", input.resource)

allow if granted("project", data.projects[input.resource])

granted(level, resource) if {
	some holder in holders
	some role in data.roles[resource][holder]
	data.grants[level][role][input.permission]
}`;

const isMembership = ({ resource }: PlainFact): boolean => resource.startsWith("group:");
const isLink = ({ relation }: PlainFact): boolean => relation === "project";
const levelOf = ({ resource }: PlainFact): "room" | "project" => (resource.startsWith("room:") ? "room" : "project");

function projectsOf(facts: readonly PlainFact[]): Map<string, string> {
  return new Map(facts.filter(isLink).map(({ subject, resource }) => [resource, subject]));
}

/** What an app would keep for an engine that has no store: each user's roles, through nested groups. */
function directory(facts: readonly PlainFact[]): {
  rolesOf: (user: string) => PlainFact[];
  projects: Map<string, string>;
} {
  const bySubject = groupBy(
    facts.filter((fact) => !isLink(fact)),
    ({ subject }) => subject,
  );
  const groupOf = new Map(facts.filter(isMembership).map(({ resource }) => [resource, `${resource}#member`]));
  const rolesOf = (user: string): PlainFact[] => {
    const [holders, held] = [new Set([user]), [] as PlainFact[]];
    for (const holder of holders) {
      for (const fact of bySubject.get(holder) ?? []) {
        if (isMembership(fact)) holders.add(groupOf.get(fact.resource)!);
        else held.push(fact);
      }
    }
    return held;
  };
  return { rolesOf, projects: projectsOf(facts) };
}

function regoData(facts: readonly PlainFact[]): object {
  const memberships: Record<string, string[]> = {};
  const roles: Record<string, Record<string, string[]>> = {};
  for (const fact of facts) {
    if (isMembership(fact)) {
      (memberships[fact.subject] ??= []).push(`${fact.resource}#member`);
      memberships[`${fact.resource}#member`] ??= [];
    } else if (!isLink(fact)) ((roles[fact.resource] ??= {})[fact.subject] ??= []).push(fact.relation);
  }
  const grants: Record<string, Record<string, object>> = {};
  for (const { level, role, actions } of ROWS)
    (grants[level] ??= {})[role] = Object.fromEntries(actions.map((action) => [action, true]));
  return { memberships, roles, grants, projects: Object.fromEntries(projectsOf(facts)) };
}

export async function meshagent(size: number): Promise<Workload<Check>> {
  const facts = received(meshagentFacts(size));
  return {
    requests: received(meshagentChecks(size, REQUESTS)),
    contenders: [
      {
        name: ENGINES.maps,
        prepare() {
          const { rolesOf, projects } = directory(facts);
          return {
            ask({ subject, permission, resource }) {
              const project = projects.get(resource);
              return rolesOf(subject).some(
                (fact) =>
                  (fact.resource === resource || fact.resource === project) &&
                  GRANTS[levelOf(fact)][fact.relation]?.includes(permission),
              );
            },
          };
        },
      },
      await rolesmithChecks(policy, facts),
      ...caslChecks(() => {
        const { rolesOf, projects } = directory(facts);
        // One rule for each role, with its resources under $in, which CASL builds quicker than a rule for each fact.
        const abilityFor = (user: string): ReturnType<typeof createMongoAbility> =>
          createMongoAbility(
            [...groupBy(rolesOf(user), (fact) => levelOf(fact) + fact.relation).values()].flatMap((held) => {
              const level = levelOf(held[0]!);
              const action = GRANTS[level][held[0]!.relation];
              return action
                ? {
                    action,
                    subject: "Resource",
                    conditions: { [level]: { $in: held.map(({ resource }) => resource) } },
                  }
                : [];
            }),
          );
        return { abilityFor, recordOf: (room) => ({ room, project: projects.get(room) }) };
      }),
      await handWrittenRego(REGO, () => regoData(facts)),
      {
        name: ENGINES.casbin,
        async prepare() {
          const enforcer = await casbinWith(
            {
              request: "sub, room, project, act",
              policy: "level, role, act",
              roles: "_, _",
              matcher:
                'r.act == p.act && (p.level == "room" && g(r.sub, r.room + p.role) || p.level == "project" && g(r.sub, r.project + p.role))',
            },
            ROWS.flatMap(({ level, role, actions }) => actions.map((action) => [level, `#${role}`, action])),
            facts
              .filter((fact) => !isLink(fact))
              .map(({ subject, relation, resource }) => [subject, `${resource}#${relation}`]),
          );
          const projects = projectsOf(facts);
          return {
            ask: ({ subject, permission, resource }) =>
              enforcer.enforceSync(subject, resource, projects.get(resource), permission),
          };
        },
      },
      {
        name: ENGINES.cedar,
        prepare() {
          const ask = cedarWith(
            ROWS.map(
              ({ level, role, actions }) =>
                `permit (principal, ${actionIn(actions)}, resource) when { principal in resource.${level}_${role} };`,
            ).join("\n"),
          );
          const { rolesOf, projects } = directory(facts);
          return {
            ask({ subject, permission, resource }) {
              const owners: Record<string, string> = { room: resource, project: projects.get(resource)! };
              const held = rolesOf(subject).filter((fact) => fact.resource === owners[levelOf(fact)]);
              return ask(subject, permission, resource, [
                {
                  uid: uid("User", subject),
                  attrs: {},
                  parents: held.map((fact) => uid("Role", `${fact.resource}#${fact.relation}`)),
                },
                {
                  uid: uid("Resource", resource),
                  attrs: Object.fromEntries(
                    ROWS.map(({ level, role }) => [
                      `${level}_${role}`,
                      { __entity: uid("Role", `${owners[level]}#${role}`) },
                    ]),
                  ),
                  parents: [],
                },
              ]);
            },
          };
        },
      },
    ],
  };
}
