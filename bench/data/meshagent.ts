import { Random } from "../../test/support/random.js";

export interface PlainFact {
  readonly subject: string;
  readonly relation: string;
  readonly resource: string;
}

export interface Check {
  readonly subject: string;
  readonly permission: string;
  readonly resource: string;
}

const ROOM_ROLES = ["viewer", "operator", "developer", "admin", "list"];
const PROJECT_ROLES = ["owner", "admin", "developer", "room_manager", "room_inventory"];
export const ROOM_PERMISSIONS = ["can_use", "accessible", "can_inventory", "can_debug", "can_manage"];

const [USERS, ROOMS, GROUPS] = [60, 46, 7];
export const FACTS_A_PROJECT = 250;

/**
 * Projects of 250 facts. Each has 60 users, 46 rooms, and 7 groups in a tree three levels deep. Every user is in one
 * group, five users have a project role, and every room is granted to one user and one group.
 */
export function meshagentFacts(size: number): PlainFact[] {
  const random = new Random(size);
  const facts: PlainFact[] = [];
  for (let project = 0; project < size / FACTS_A_PROJECT; project++) {
    const name = (type: string, count: number, position = random.below(count)): string =>
      `${type}:${project * count + position}`;
    const add = (subject: string, relation: string, resource: string): number =>
      facts.push({ subject, relation, resource });
    for (let group = 1; group < GROUPS; group++)
      add(`${name("group", GROUPS, group)}#member`, "member", name("group", GROUPS, (group - 1) >> 1));
    for (let user = 0; user < USERS; user++) add(name("user", USERS, user), "member", name("group", GROUPS));
    for (let user = 0; user < 41; user++) add(name("user", USERS, user), "member", `project:${project}`);
    for (const role of PROJECT_ROLES) add(name("user", USERS), role, `project:${project}`);
    for (let position = 0; position < ROOMS; position++) {
      const room = name("room", ROOMS, position);
      add(`project:${project}`, "project", room);
      add(name("user", USERS), random.pick(ROOM_ROLES), room);
      add(`${name("group", GROUPS)}#member`, random.pick(ROOM_ROLES), room);
    }
  }
  return facts;
}

/** A user and a room of one project, which is picked from the whole store. */
export function meshagentChecks(size: number, count: number): Check[] {
  const random = new Random(size + 1);
  return Array.from({ length: count }, () => {
    const project = random.below(size / FACTS_A_PROJECT);
    return {
      subject: `user:${project * USERS + random.below(USERS)}`,
      permission: random.pick(ROOM_PERMISSIONS),
      resource: `room:${project * ROOMS + random.below(ROOMS)}`,
    };
  });
}
