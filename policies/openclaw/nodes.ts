import { rule } from "rolesmith";
import { reaches } from "./calls.js";
import { ADMIN, type Caller, holdsAll, PAIRING, WRITE } from "./scopes.js";

/** These run or look up programs on the node's host. */
const EXEC_COMMANDS = ["system.run", "system.run.prepare", "system.which"];

interface PendingNode {
  /** What the node offers to do. */
  commands: readonly string[];
}

/** The scopes that it takes to approve a node with these commands, sorted. */
export const node_approval_scopes = rule(({ commands }: PendingNode) => {
  if (commands.some((command) => EXEC_COMMANDS.includes(command))) return [ADMIN, PAIRING];
  return commands.length > 0 ? [PAIRING, WRITE] : [PAIRING];
});

/** May the caller approve a node with these commands? */
export const can_approve_node = rule(
  ({ scopes, commands }: Caller & PendingNode) =>
    reaches(scopes, "node.pair.approve") && holdsAll(scopes, node_approval_scopes({ commands })),
);
