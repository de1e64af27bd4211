/** Every action, as `module:operation`. */
export const actions = [
  ...actionsOf(
    "workspace",
    "list",
    "get",
    "get-members",
    "create",
    "update",
    "update-member-role",
    "delete",
    "assign",
    "unassign",
  ),
  ...actionsOf("environment", "list", "get", "create", "update", "delete"),
  ...actionsOf("ai-connection", "list", "get", "create", "update", "delete"),
  ...actionsOf("ai-resource", "list", "get", "create", "update", "delete"),
  ...actionsOf("api-key", "list", "get", "create", "update", "delete"),
  ...actionsOf("pool-definition", "get", "update", "delete"),
  ...actionsOf("completion", "execute"),
  ...actionsOf("completion-batch", "list", "get", "create", "cancel"),
  ...actionsOf("completion-metrics", "get-error-rate"),
  ...actionsOf("request-audit", "list"),
  ...actionsOf("request-usage", "query"),
  ...actionsOf("user", "list", "get", "create", "update", "delete"),
  ...actionsOf("role", "list", "get", "get-members", "create", "update", "delete", "assign", "unassign"),
];

function actionsOf(module: string, ...operations: string[]): string[] {
  return operations.map((operation) => `${module}:${operation}`);
}

const workspace = "workspace:{workspace.name}";
const environment = `${workspace}:environment:{environment.name}`;

/** A resource's name starts with its parent's. */
export const resources = [
  workspace,
  environment,
  `${environment}:ai-connection:{connection.name}`,
  `${environment}:ai-resource:{resource.name}`,
  `${environment}:api-key:{apiKey.name}`,
  `${environment}:pool-definition`,
  `${environment}:completion`,
  `${environment}:completion-batch:{batch.id}`,
  `${environment}:completion-metrics`,
  `${environment}:request-audit`,
  `${environment}:request-usage`,
  "user:{user.email}",
  "role:{role.name}",

  // `list` and `create` have no one item to name, so they are asked of the collection.
  "workspace",
  `${workspace}:environment`,
  `${environment}:ai-connection`,
  `${environment}:ai-resource`,
  `${environment}:api-key`,
  `${environment}:completion-batch`,
  "user",
  "role",
];
