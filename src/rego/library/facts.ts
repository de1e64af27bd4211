import { CUSTOM_ROLES } from "../../model/layout.js";
import { customRoleWith, type Model } from "../../model/model.js";
import { library, type Module } from "../tree.js";

// Stored data is always read by its whole path: OPA would copy a table that was bound to a variable.
const facts = (isAmong: string): string => `
# Why the stored facts cannot be relied on, if they cannot. A follower keeps expires ahead of the clock.
trouble := "stale" if {
	is_number(stored.expires)
	time.now_ns() / 1000000 > stored.expires
} else := "no-facts" if {
	delivery.by_follower
	not stored.origin == "whole"
}

# Does a fact give the holder one of these roles or links on the resource?
gives(table, resource, holder, labels, sure) if {
	grants(stored[table][resource][holder], labels, sure)
} else if {
	input.facts
	grants(request.brought[table][resource][holder], labels, sure)
}

# One row of a table, with the request's own facts added.
row(table, key) := merge(stored_row(table, key), request.brought[table][key]) if {
	input.facts
} else := stored[table][key]

cell(table, resource, holder) := array.concat(
	[grant | some grant in as_list(stored[table][resource][holder])],
	[grant | some grant in request.brought[table][resource][holder]],
)

rows(table) := {key | some key, _ in stored[table]} | {key | some key, _ in request.brought[table]}

stored_row(table, key) := stored[table][key] if {
	true
} else := {}

merge(left, right) := {key: array.concat(as_list(object.get(left, key, [])), as_list(object.get(right, key, []))) |
	some key in object.keys(left) | object.keys(right)
}

as_list(entry) := [entry] if {
	type_name(entry) in {"string", "boolean"}
} else := [grant | some grant in entry]

# An entry is one label, such as "[admin]", or a list of grants.
grants(entry, labels, sure) if {
	is_string(entry)
	${isAmong}(labels, entry)
} else if {
	some grant in entry
	counts(grant, labels, sure)
}

counts(grant, labels, _) if {
	is_string(grant)
	${isAmong}(labels, grant)
}

counts(grant, labels, sure) if {
	${isAmong}(labels, grant.label)
	conditions.holds(grant.condition, sure)
}

label_of(grant) := grant if {
	is_string(grant)
} else := grant.label

role_of(label) := trim_suffix(trim_prefix(label, "["), "]")

# The catalogue keys that a custom role lists.
keys_of(role) := stored.${CUSTOM_ROLES.table}[concat("", ["${CUSTOM_ROLES.prefix}", role])].${CUSTOM_ROLES.column}.includedPermissions
`;

const CUSTOM = `
# A custom role counts as the stand-in for each key that it lists.
is_among(labels, label) if {
	contains(labels, label)
} else if {
	some key in keys_of(role_of(label))
	contains(labels, concat("", ["[${customRoleWith("")}", key, "]"]))
	schema.is_custom(role_of(label))
}
`;

export function factsModule({ types }: Model): Module {
  const hasCustomRoles = types.some(({ customRoles }) => customRoles);
  return {
    name: "facts",
    comment: "Looks facts up, both the stored ones and those that came with the request.",
    members: (hasCustomRoles ? [facts("is_among"), CUSTOM] : [facts("contains")]).map(library),
  };
}
