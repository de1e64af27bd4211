import { policy } from "../../generated/task-machine/index.js";
import { append } from "../../src/model/catalog.js";
import { leavesOf } from "../../src/model/model.js";
import { Random } from "../../test/support/random.js";
import type { Check, PlainFact } from "./meshagent.js";

export const KEYS_OF_ROLE = new Map<string, string[]>();
for (const relation of policy.model.types.flatMap(({ relations }) => relations)) {
  if (relation.kind === "permission")
    for (const { leaf } of leavesOf(relation.expr)) append(KEYS_OF_ROLE, leaf.name, relation.name);
}

const MEMBERS = 20;

/** Workspaces of 20 members, and users who are each in two of them. */
export function taskMachineFacts(size: number): PlainFact[] {
  const random = new Random(size);
  const roles = [...KEYS_OF_ROLE.keys()];
  return Array.from({ length: size }, (_, index) => ({
    subject: `user:${index >> 1}`,
    relation: random.pick(roles),
    resource: `workspace:${(index * 7919) % (size / MEMBERS)}`,
  }));
}

/** Three in four ask about a workspace that the user is in. */
export function taskMachineChecks(facts: readonly PlainFact[], count: number): Check[] {
  const random = new Random(facts.length + 1);
  return Array.from({ length: count }, () => {
    const { subject, resource } = random.pick(facts);
    return {
      subject,
      permission: random.pick(KEYS_OF_ROLE.get("owner")!),
      resource: random.chance(0.75) ? resource : random.pick(facts).resource,
    };
  });
}
