import { allow, deny, policy, rule, type StatementRequest, statements } from "rolesmith";
import { actions, resources } from "./catalogue.js";

const access = statements({
  actions,
  resources,
  roles: {
    /** Does everything. */
    admin: [allow("*", "*")],
    /** Does everything but add, change or delete users and roles. */
    "power-user": [
      deny(["user:create", "user:update", "user:delete", "role:create", "role:update", "role:delete"], "*"),
      allow("*", "*"),
    ],
    /** Gets and lists. */
    "read-only": [allow(["*:get", "*:list"], "*")],
  },
});

/** Do these roles and statements allow the action on the resource? Some statement must allow it, and none deny it. */
const allows = rule((request: StatementRequest) => access.allows(request));

export default policy("vmx", {
  description: "VM-X AI's default roles, and the custom roles that its users write.",
  statements: access,
  rules: { allows },
});
