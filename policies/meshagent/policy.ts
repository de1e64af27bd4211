import { policy } from "rolesmith";
import { user } from "./principals.js";
import { project } from "./project.js";
import { agent, feed, group, repository, room, secret, serviceAccount } from "./resources.js";

export default policy("meshagent", {
  description: "Access to MeshAgent projects and what they contain.",
  types: [user, project, room, agent, group, repository, feed, secret, serviceAccount],
});
