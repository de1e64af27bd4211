import { INDEX_FORMAT } from "../../model/layout.js";
import { MAIN } from "../link.js";
import { library, type Module } from "../tree.js";

const CHECKS = `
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
	request.has_only(input, {"subject", "permission", "resource", "context", "facts", "now"})
	schema.is_type(request.type_of(input.subject))
	type := request.type_of(input.resource)
	request.extras_are_valid
}

# Undefined for a name that the type does not have.
decide(type, name, subject, resource, sure) := is_held if {
	goal := schema.checkable(type, name)
	is_held := true in {true | relations.holds(goal, name, subject, resource, sure)}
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
`;

const LISTS = `
# METADATA
# title: list_resources
# description: The resources of input.type on which input.subject has input.permission.
list_resources := lists.with_unknown(list, unknown) if {
	request.has_only(input, {"subject", "permission", "type", "context", "facts", "now", "after", "limit"})
	schema.is_type(request.type_of(input.subject))
	list_extras_are_valid
	nameless := concat("", [input.type, ":"])
	unnamed := unnamed_holds(input.type, input.subject, nameless, "resource")
	found := lists.resources(input.type, input.permission, input.subject)
	confirmed := {resource |
		some resource in found.open
		decide(input.type, input.permission, input.subject, resource, true) with input.resource as resource
	}
	page := lists.page(search.joined(found.held, confirmed))
	list := {"store": store, "resources": page.items, "next": page.next, "open": unnamed != false}
	doubtful := {[input.subject, resource] |
		lists.may_doubt
		some resource in found.open - confirmed
		decide(input.type, input.permission, input.subject, resource, false) with input.resource as resource
	}
	unnamed_unknown := unnamed_doubts(unnamed, input.type, input.subject, nameless, "resource")
	unknown := lists.culprits(input.permission, doubtful) | unnamed_unknown
} else := refusal

# METADATA
# title: list_subjects
# description: The subjects of input.type that have input.permission on input.resource, or everyone with exceptions.
list_subjects := lists.with_unknown(list, unknown) if {
	request.has_only(input, {"resource", "permission", "type", "context", "facts", "now", "after", "limit"})
	schema.is_type(input.type)
	list_extras_are_valid
	type := request.type_of(input.resource)
	nameless := concat("", [input.type, ":"])
	unnamed := unnamed_holds(type, nameless, input.resource, "subject")
	candidates := subject_candidates(unnamed, nameless)
	found := lists.subjects([input.permission, input.resource], nameless, candidates)
	confirmed := {subject |
		some subject in found.open
		decide(type, input.permission, subject, input.resource, true) with input.subject as subject
	}
	list := object.union(subjects_page(unnamed, candidates, search.joined(found.held, confirmed)), {"store": store})
	doubtful := {[subject, input.resource] |
		lists.may_doubt
		some subject in found.open - confirmed
		decide(type, input.permission, subject, input.resource, false) with input.subject as subject
	}
	unnamed_unknown := unnamed_doubts(unnamed, type, nameless, input.resource, "subject")
	unknown := lists.culprits(input.permission, doubtful) | unnamed_unknown
} else := refusal

#if conditions
subject_candidates(unnamed, nameless) := lists.named(input.type) if {
	unnamed == null
} else := lists.subjects_below([input.permission, input.resource], nameless)
#else
subject_candidates(unnamed, nameless) := lists.subjects_below([input.permission, input.resource], nameless)
#end

subjects_page(unnamed, candidates, allowed) := {"everyone": true, "except": page.items, "next": page.next, "open": false} if {
	unnamed == true
	page := lists.page(candidates - allowed)
} else := {"everyone": false, "subjects": page.items, "next": page.next, "open": unnamed == null} if {
	page := lists.page(allowed)
}

# The answer for a thing that no fact can name, as it has no id. Null when a condition would tell such things apart.
unnamed_holds(type, subject, resource, part) if {
	decide(type, input.permission, subject, resource, true)
#if conditions
} else := null if {
	decide(type, input.permission, subject, resource, false)
	lists.reads(type, input.permission, part)
#end
} else := false if {
	schema.checkable(type, input.permission)
}

unnamed_doubts(unnamed, type, subject, resource, part) := found if {
	unnamed != true
	lists.may_doubt
	decide(type, input.permission, subject, resource, false)
	found := lists.unnamed_culprits(input.permission, subject, resource, part)
} else := set()

# METADATA
# title: list_permissions
# description: What input.subject has on input.resource.
list_permissions := lists.with_unknown(list, unknown) if {
	request.has_only(input, {"subject", "resource", "context", "facts", "now", "after", "limit"})
	schema.is_type(request.type_of(input.subject))
	list_extras_are_valid
	type := request.type_of(input.resource)
	schema.is_type(type)
	classes := lists.classes_of(input.subject, input.resource)
	names := object.keys(classes)
	held := lists.held_names(names, input.subject, input.resource, true)
	roles := {name | some name in held; not schema.is_permission(schema.goal(type, name))}
	page := lists.page({name | some first in (held - roles); some name in classes[first]})
	list := {"store": store, "permissions": page.items, "next": page.next, "roles": sort(roles)}
	unknown := {found |
		lists.may_doubt
		some name in lists.held_names(names - held, input.subject, input.resource, false)
		some found in lists.culprits(name, {[input.subject, input.resource]})
	}
} else := refusal

list_extras_are_valid if {
	not facts.trouble
	request.extras_are_valid
	lists.paging_is_valid
}

# A check's answer, with the facts and verdicts that a client explains it from.
evidence := object.union(found, {"store": store, "allowed": allowed}) if {
	allowed := answer
	found := lists.evidence([input.permission, input.resource], input.subject)
} else := refusal
`;

/** What a sidecar may be asked, apart from the policy's own rules. */
export const ENDPOINTS = ["check", "batch", "checked", "index", "cells", "outcome"];

/** These have no answer in a policy with no types. */
export const ABOUT_THINGS = ["list_resources", "list_subjects", "list_permissions", "evidence"];

export function endpointsModule(...more: Module["members"]): Module {
  return {
    name: MAIN,
    file: "endpoints",
    isLibrary: true,
    comment: "The questions that the policy answers.",
    members: [library(CHECKS), library(LISTS), ...more],
  };
}
