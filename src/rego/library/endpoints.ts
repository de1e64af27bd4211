import { INDEX_FORMAT } from "../../model/layout.js";
import { library } from "../tree.js";

export const endpoints = library(`
# METADATA
# title: check
# description: May input.subject do input.permission on input.resource? Malformed input gives false.
check if {
	answer == true
} else := false if {
	not facts.trouble
}

# Stands in for every answer while the stored facts are stale or lost. Then check has no result.
refusal := {"trouble": facts.trouble}

# True or false for a well-formed request, and undefined for any other.
answer := decide(type, input.permission, input.subject, input.resource, true) if {
	not facts.trouble
	request.has_only(input, {"subject", "permission", "resource", "context", "facts"})
	schema.is_type(request.type_of(input.subject))
	type := request.type_of(input.resource)
	request.extras_are_valid
}

# Answers each of input.requests, with null for a malformed one, and says whether any facts are loaded.
batch := {"store": store, "answers": answers} if {
	not facts.trouble
	answers := [result |
		some one in input.requests
		result := answer_or_null with input as one
	]
} else := refusal

# The same for our own clients, which have checked each [type, permission, subject, resource] already.
checked := {"store": store, "answers": answers} if {
	not facts.trouble
	answers := [result |
		some [type, permission, subject, resource] in input.checks
		result := decide(type, permission, subject, resource, true) with input as {"subject": subject, "resource": resource}
	]
} else := refusal

default answer_or_null := null

answer_or_null := answer

default store := null

store := {"format": stored.format, "origin": stored.origin}

# Turns input.facts into the document that belongs at data.rolesmith.<package>.
index := object.union(tables, {"format": ${INDEX_FORMAT}, "origin": "whole", "revision": {"first": true}}) if {
	is_array(input.facts)
	request.facts_are_valid
	tables := request.brought
}

# What a client must know to write: the revision, and each of input.cells with the size of its row.
cells := {
	"store": store,
	"followable": true,
	"build": [build | build := delivery.build],
	"revision": [revision | some revision, _ in stored.revision],
	"cells": [[entry_at(cell), row_size(cell)] | some cell in input.cells],
}

entry_at(cell) := stored[cell[0]][cell[1]][cell[2]] if {
	true
} else := null

row_size(cell) := count(stored[cell[0]][cell[1]]) if {
	true
} else := -1 if {
	is_object(stored[cell[0]])
} else := -2
`);
