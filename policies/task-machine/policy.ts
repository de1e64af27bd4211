import { holders, keys, policy, principal, resource } from "rolesmith";

const user = principal("user", "A person.");
const agent = principal("agent", "An automated worker.");
const anyone = holders(user, agent);

const reading = keys(
  "project:read",
  "task:read",
  "goal:read",
  "agent:read",
  "content:read",
  "skill:read",
  "mcp:read",
  "chat:read",
  "workflow:read",
);
const working = keys("task:create", "task:update", "chat:create", "chat:send", "workflow:run");
const leading = keys(
  "member:invite",
  "member:manage",
  "role:assign",
  "project:manage",
  "task:assign",
  "task:manage",
  "goal:manage",
  "agent:manage",
  "agent:run",
  "content:manage",
  "skill:create",
  "skill:update",
  "skill:publish_version",
  "skill:install_marketplace",
  "skill:assign_agent",
  "skill:archive",
  "mcp:manage",
  "mcp:assign_agent",
  "chat:share",
  "chat:manage",
  "budget:read",
  "budget:manage",
  "workflow:manage",
  "template:install",
);

/** A team's shared place of work. */
const workspace = resource("workspace")
  .catalogue({
    "workspace:update": "Change the workspace's name, settings and runtime set-up.",
    "member:read": "See who is in the workspace, and in which role.",
    "member:invite": "Invite someone.",
    "member:manage": "Change a member's status or details.",
    "role:assign": "Give a member another role.",
    "project:read": "See projects and the work in them.",
    "project:manage": "Start, change and archive projects.",
    "task:read": "See tasks and their history.",
    "task:create": "Add tasks and their attachments.",
    "task:update": "Change tasks and comment on them.",
    "task:assign": "Hand a task to a person or an agent.",
    "task:manage": "Administer tasks.",
    "goal:read": "See goals and their progress.",
    "goal:manage": "Set, change and archive goals.",
    "agent:read": "See agents and how they have run.",
    "agent:manage": "Set agents up and change them.",
    "agent:run": "Carry out assigned work as an agent.",
    "content:read": "See documents and their versions.",
    "content:manage": "Add, move and share documents.",
    "skill:read": "See skills and their versions.",
    "skill:create": "Write a new skill.",
    "skill:update": "Change a local skill.",
    "skill:publish_version": "Release a fixed version of a skill.",
    "skill:install_marketplace": "Bring in a skill from the marketplace.",
    "skill:assign_agent": "Give a skill to an agent.",
    "skill:archive": "Retire a skill and keep its files.",
    "mcp:read": "See connectors and who uses them.",
    "mcp:manage": "Add, change, approve and archive connectors.",
    "mcp:assign_agent": "Give a connector to an agent.",
    "chat:read": "See the chats that are open to them.",
    "chat:create": "Open a private chat with an agent.",
    "chat:send": "Write in a chat.",
    "chat:share": "Let others into a chat.",
    "chat:manage": "Change and archive chats.",
    "budget:read": "See spending limits.",
    "budget:manage": "Set and archive spending limits.",
    "workflow:read": "See workflows and their runs.",
    "workflow:manage": "Design, change and archive workflows.",
    "workflow:run": "Run a workflow for a task.",
    "template:install": "Install or approve a template bundle.",
  })
  .roles({
    /** Has every key. */
    owner: { holders: anyone, grants: [...reading, ...working, ...leading, "member:read", "workspace:update"] },
    /** Leads the work and the team, and cannot change the workspace itself. */
    admin: { holders: anyone, grants: [...reading, ...working, ...leading, "member:read"] },
    /** A person's usual role. */
    member: { holders: anyone, grants: [...reading, ...working, "member:read"] },
    /** An agent's usual role: it works as a member does and runs, but cannot see the member list. */
    agent: { holders: anyone, grants: [...reading, ...working, "agent:run"] },
    /** Only reads. */
    viewer: { holders: anyone, grants: [...reading, "member:read"] },
  })
  .iam({ collection: "workspaces", get: "member:read", set: "role:assign" });

export default policy("task-machine", {
  description: "Task Machine's five workspace roles and the permission keys that each carries.",
  types: [user, agent, workspace],
});
