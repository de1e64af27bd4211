import { CUSTOM_ROLES, SHORTCUTS } from "../../model/layout.js";
import { libraryModule } from "../tree.js";

// Stored data is always read by its whole path: OPA would copy a table that was bound to a variable.
export const factsModule = libraryModule(
  "facts",
  "Looks facts up, both the stored ones and those that came with the request.",
  `
# Why the stored facts cannot be relied on, if they cannot. A follower keeps expires ahead of the clock.
trouble := "stale" if {
	is_number(stored.expires)
	time.now_ns() / 1000000 > stored.expires
} else := "no-facts" if {
	delivery.by_follower
	not stored.origin == "whole"
}

# What a holder has on a thing: one label, such as "[admin]", or a list of grants.
entry(table, thing, holder) := cell(table, thing, holder) if {
	input.facts
} else := stored[table][thing][holder]

cell(table, thing, holder) := array.concat(
	[grant | some grant in as_list(stored[table][thing][holder])],
	[grant | some grant in request.brought[table][thing][holder]],
)

row(table, key) := merge(stored_row(table, key), request.brought[table][key]) if {
	input.facts
} else := stored[table][key]

#if wasm
role_entry(thing, holder) := roles_for(thing, holder)[thing][holder]

usersets_on(thing) := usersets_for(thing)[thing]

links_on(thing) := links_for(thing)[thing]

# Each is a whole table where the runtime gives a shortcut to it, and otherwise as much of it as is wanted.
roles_for(thing, holder) := data.${SHORTCUTS.roles} if {
	true
} else := {thing: {holder: entry("roles", thing, holder)}}

usersets_for(thing) := data.${SHORTCUTS.usersets} if {
	true
} else := {thing: row("usersets", thing)}

links_for(thing) := data.${SHORTCUTS.links} if {
	true
} else := {thing: row("links", thing)}
#else
role_entry(thing, holder) := entry("roles", thing, holder)

usersets_on(thing) := row("usersets", thing)

links_on(thing) := row("links", thing)
#end

rows(table) := {key | some key, _ in stored[table]} | {key | some key, _ in request.brought[table]}

stored_row(table, key) := stored[table][key] if {
	true
} else := {}

merge(left, right) := {key: array.concat(as_list(object.get(left, key, [])), as_list(object.get(right, key, []))) |
	some key in object.keys(left) | object.keys(right)
}

as_list(grants) := [grants] if {
	type_name(grants) in {"string", "boolean"}
} else := [grant | some grant in grants]

# Does an entry give one of the goal's roles?
gives(grants, goal, table, thing, holder, sure) if {
	is_string(grants)
#if custom
	is_wanted(grants, goal, thing, sure)
#else
	goal.roles[grants]
#end
	is_permitted(grants, table, thing, holder)
} else if {
	some grant in grants
	is_wanted(label_of(grant), goal, thing, sure)
	counts(grant, table, thing, holder, sure)
}

# The same for a holder that is itself the subject. A link may be a role too.
gives_directly(grants, goal, table, thing, holder, sure) if {
	table == "roles"
	gives(grants, goal, table, thing, holder, sure)
#if link_roles
} else if {
	table == "links"
	gives(grants, {"roles": goal.links}, table, thing, holder, sure)
#end
}

#if link_roles
direct_tables := ["roles", "links"]
#else
direct_tables := ["roles"]
#end

# What a goal's "through" asks of a thing that an entry links to.
asked_through(grants, through, thing, target, sure) := names if {
	is_string(grants)
	names := through[grants]
	is_permitted(grants, "links", thing, target)
} else := [name |
	some grant in grants
	some name in through[label_of(grant)]
	counts(grant, "links", thing, target, sure)
] if {
	is_array(grants)
}

is_wanted(label, goal, thing, sure) if {
	goal.roles[label]
#if custom
} else if {
	some key, _ in goal.custom
	role := trim(label, "[]")
	key in keys_of(role)
	not is_shadowed(role, thing, sure)
#end
}

# Another build may have stored a custom role under a name that this one declares. That grants nothing, and still bans.
is_shadowed(role, thing, sure) if {
	sure == true
	schema.goal(schema.type_of(thing), role)
}

counts(grant, table, thing, holder, sure) if {
	is_string(grant)
	is_permitted(grant, table, thing, holder)
} else if {
	is_permitted(grant.label, table, thing, holder)
	conditions.holds(grant.condition, sure)
}

#if wasm
# The runtime marks a fact that the policy does not permit, so that its label matches none.
is_permitted(label, table, thing, holder) if {
	data.${SHORTCUTS.types}
} else if {
	schema.permits(label, table, thing, holder)
}
#else
# The facts may be from another build.
is_permitted(label, table, thing, holder) if schema.permits(label, table, thing, holder)
#end

label_of(grant) := grant if {
	is_string(grant)
} else := grant.label

# The catalogue keys that a custom role lists.
keys_of(role) := stored.${CUSTOM_ROLES.table}[concat("", ["${CUSTOM_ROLES.prefix}", role])].${CUSTOM_ROLES.column}.includedPermissions
`,
);
