import { CUSTOM_ROLES } from "../model/layout.js";
import { STATEMENT_SCHEMA, type StatementsDef } from "../model/statements.js";
import type { Guards } from "./code/guards.js";
import { dispatch, library, literal, type Module, name, predicate } from "./tree.js";

const STATEMENTS = `
# Some statement must allow, and none may deny. No answer if the request is malformed, or a role may be lost.
allows(asked) := verdict(array.concat(held, brought), asked.action, asked.resource) if {
	not facts.trouble
	is_string(asked.action)
	is_string(asked.resource)
	role_names := js.coalesce(js.get(asked, "roles"), [])
	is_array(role_names)
	every role_name in role_names {
		is_string(role_name)
		is_at_hand(role_name)
	}
	brought := js.coalesce(js.get(asked, "statements"), [])
	are_valid(brought)
	held := [statement | some role in role_names; some statement in of_role(role)]
}

# A sidecar that has restarted holds no custom roles, and one of them may deny.
is_at_hand(role) if {
	stored.format
} else if {
	delivery.in_process
#if declared_statements
} else if {
	declared(role)
#end
}

#if declared_statements
# A stored role that has the name of a declared one still denies.
of_role(role) := array.concat(declared(role), [one | some one in kept(role); one.effect != "allow"]) if {
	true
} else := kept(role)
#else
of_role(role) := kept(role)
#end

kept(role) := stored.${CUSTOM_ROLES.table}[concat("", ["${CUSTOM_ROLES.prefix}", role])].${CUSTOM_ROLES.column}.statements

verdict(all_statements, action, resource) := false if {
	some statement in all_statements
	js.get(statement, "effect") != "allow"
	not misses(statement, "actions", action)
	not misses(statement, "resources", resource)
} else if {
	some statement in all_statements
	statement.effect == "allow"
	hits(statement.actions, action)
	hits(statement.resources, resource)
} else := false

hits(patterns, text) if {
	some pattern in patterns
	helpers.matches(pattern, text)
}

# A deny is passed over only when it surely does not match.
misses(statement, key, text) if {
	every pattern in statement[key] {
		helpers.matches(pattern, text) == false
	}
}
`;

export function statementsModules({ roles }: StatementsDef, guards: Guards): Module[] {
  const declared = roles.flatMap(({ name: role, description, at, statements }) =>
    dispatch("declared", ["role"], [[role, { value: literal(statements), body: [] }]]).map((rule) => ({
      ...rule,
      doc: { title: role, description, at },
    })),
  );
  const areValid = guards.check({ kind: "array", items: STATEMENT_SCHEMA }, name("brought"), "statements");
  return [
    { name: "statements", comment: "The statements of the roles that the policy declares.", members: declared },
    {
      name: "statements",
      isLibrary: true,
      comment: "Allow and deny statements over action and resource patterns.",
      members: [library(STATEMENTS), predicate("are_valid", ["brought"], [areValid])],
    },
  ];
}
