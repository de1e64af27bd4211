import { policy } from "rolesmith";
import { user } from "./principals.js";
import { project } from "./project.js";
import { agent, feed, group, repository, room, secret, serviceAccount } from "./resources.js";
import { agents, llm } from "./room-api/agents.js";
import { livekit, messaging, queues, tunnels } from "./room-api/communication.js";
import { containers } from "./room-api/containers.js";
import { dataset, memory } from "./room-api/data.js";
import { storage, sync } from "./room-api/files.js";
import { admin, developer, secrets, services } from "./room-api/operations.js";
import { preset, role_scope } from "./room-api/presets.js";
import { sqlite } from "./room-api/sqlite.js";

export default policy("meshagent", {
  description: "Access to MeshAgent projects and what they contain.",
  types: [user, project, room, agent, group, repository, feed, secret, serviceAccount],
  rules: {
    livekit,
    queues,
    messaging,
    dataset,
    sqlite,
    memory,
    sync,
    storage,
    containers,
    developer,
    agents,
    llm,
    admin,
    secrets,
    tunnels,
    services,
    preset,
    role_scope,
  },
});
