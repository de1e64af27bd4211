import { createMongoAbility, subject } from "@casl/ability";
import { load, type Permissions, policy } from "../generated/task-machine/index.js";
import { append } from "../src/model/catalog.js";
import { leavesOf } from "../src/model/model.js";
import { race } from "./measure.js";

type Key = Permissions["workspace"];

const keysOfRole = new Map<string, Key[]>();
for (const relation of policy.model.types.flatMap(({ relations }) => relations)) {
  if (relation.kind !== "permission") continue;
  for (const { leaf } of leavesOf(relation.expr)) append(keysOfRole, leaf.name, relation.name as Key);
}
const roles = [...keysOfRole.keys()];
const keys = keysOfRole.get("owner")!;

for (const size of [1000, 100_000]) {
  const facts = Array.from({ length: size }, (_, index) => ({
    subject: `user:${index >> 1}`,
    relation: roles[index % roles.length]!,
    resource: `workspace:${(index * 7919) % (size / 20)}`,
  }));
  const requests = Array.from({ length: 20_000 }, (_, index) => {
    const member = facts[(index * 104_729) % size]!;
    const resource = index % 4 === 0 ? facts[index % size]!.resource : member.resource;
    return { user: member.subject, key: keys[index % keys.length]!, resource };
  });
  const memberships = new Map<string, typeof facts>();
  for (const fact of facts) append(memberships, fact.subject, fact);
  const authz = await load({ facts });

  const [ours, casl] = race(
    [
      { name: "Rolesmith", ask: ({ user, key, resource }) => authz.check(user, key, resource) },
      {
        name: "CASL",
        ask: ({ user, key, resource }) =>
          createMongoAbility(
            memberships.get(user)!.map((fact) => ({
              action: keysOfRole.get(fact.relation)!,
              subject: "Workspace",
              conditions: { id: fact.resource },
            })),
          ).can(key, subject("Workspace", { id: resource })),
      },
    ],
    requests,
  ) as [number, number];
  console.log(
    `${size} facts: Rolesmith ${ours.toFixed(2)} µs, CASL built per request ${casl.toFixed(2)} µs, ${(casl / ours).toFixed(1)}×`,
  );
}
