import { LIMITS } from "../../model/limits.js";
import { library, type Module } from "../tree.js";

const REQUEST = `
# The type of a well-formed name. Undefined for anything else.
type_of(name) := type if {
	is_string(name)
	colon := indexof(name, ":")
	colon > 0
	type := substring(name, 0, colon)
	length := count(name) - colon
	length > 1
	length <= ${LIMITS.idLength + 1}
}

has_only(value, keys) if count(object.keys(value) - keys) == 0

# A null context, time or list of facts means the same as none.
extras_are_valid if {
	type_name(object.get(input, "context", null)) in {"null", "object"}
	facts_are_valid
	now_is_valid
}

now_is_valid if {
	object.get(input, "now", null) == null
} else if {
	given_time
}

given_time := helpers.instant(input.now) if is_string(input.now)

# The request's time, in milliseconds since 1970.
now := given_time if {
	true
} else := floor(time.now_ns() / 1000000)

facts_are_valid if {
	object.get(input, "facts", null) == null
} else if {
	is_array(input.facts)
	count(rejected) == 0
}

# The positions in input.facts of those that are malformed, or that the Model forbids.
rejected contains position if {
	some position, fact in input.facts
	not parse(fact)
}

parsed contains parse(fact) if some fact in input.facts

# The request's facts, laid out as stored ones are. As one value, so that it is worked out once.
brought := cells

cells[fact.table][fact.resource][fact.holder] contains fact.grant if some fact in parsed

cells[table][key][fact.resource] contains true if {
	some fact in parsed
	table := concat("", [fact.table, "_by_holder"])
	key := concat(" ", [type_of(fact.resource), fact.holder])
}

parse(fact) := result if {
	has_only(fact, {"subject", "relation", "resource", "condition"})
	subject := parse_subject(fact.subject)
	not contains(subject.kind, "[")
	is_string(fact.relation)
	relation := schema.assignable(type_of(fact.resource), fact.relation)
	[suffix, grant] := parse_condition(fact.relation, object.get(fact, "condition", null))
	relation.holders[concat("", [subject.kind, suffix])]
	result := {
		"table": table_for(relation, subject),
		"resource": fact.resource,
		"holder": subject.holder,
		"grant": grant,
	}
}

# How the holder is spelt in the schema, and the grant to keep.
parse_condition(relation, condition) := ["", concat("", ["[", relation, "]"])] if {
	condition == null
} else := ["", {"label": concat("", ["[", relation, "]"]), "condition": condition}] if {
	cel.is_condition(condition)
#if conditions
} else := [concat("", [" [", condition.name, "]"]), grant] if {
	has_only(condition, {"name", "values"})
	values := object.get(condition, "values", {})
	conditions.accepts(condition.name, values)
	grant := {
		"label": concat("", ["[", relation, "#", condition.name, "]"]),
		"condition": {"name": condition.name, "values": values},
	}
#end
}

table_for(relation, subject) := "links" if {
	relation.link
} else := "usersets" if {
	contains(subject.kind, "#")
} else := "roles"

parse_subject(subject) := parse_object(subject) if is_object(subject)

parse_subject(subject) := parse_text(substring(subject, 0, colon), substring(subject, colon + 1, -1)) if {
	is_string(subject)
	colon := indexof(subject, ":")
	colon > 0
}

parse_text(type, "*") := {"kind": concat("", [type, ":*"]), "holder": type}

parse_text(type, rest) := parse_object({"type": type, "id": rest}) if {
	rest != "*"
	not contains(rest, "#")
}

parse_text(type, rest) := parse_object({"type": type, "id": id, "relation": relation}) if {
	contains(rest, "#")
	pieces := split(rest, "#")
	relation := pieces[count(pieces) - 1]
	id := trim_suffix(rest, concat("", ["#", relation]))
	id != "*"
}

parse_object(subject) := {"kind": concat("", [subject.type, suffix]), "holder": concat("", [name, suffix])} if {
	has_only(subject, {"type", "id", "relation"})
	name := concat(":", [subject.type, subject.id])
	type_of(name) == subject.type
	not contains(subject.type, "#")
	suffix := userset_suffix(object.get(subject, "relation", null))
}

userset_suffix(relation) := "" if {
	relation == null
} else := concat("", ["#", relation])
`;

export const requestModule: Module = {
  name: "request",
  isLibrary: true,
  comment: "Checks the input, and indexes the facts that came with it.",
  members: [library(REQUEST)],
};
