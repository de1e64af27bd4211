import { CATALOGUE_ROW } from "../relations/tables.js";
import { library } from "../tree.js";

/** Part of the package `lists`. */
export const permissions = library(`
# Those of these relations that the subject holds on a thing.
held_names(names, subject, thing, sure) := held if {
	type := schema.type_of(thing)
	outcomes := {name: relations.look(schema.goal(type, name), subject, thing, sure) | some name in names}
	near := {name | some name, outcome in outcomes; outcome == "held"}
#if chains
	roots := {[name, thing] | some name, outcome in outcomes; outcome == "deeper"}
	held := near | {node[0] | some node in held_roots(roots, subject, sure)}
#else
	held := near
#end
}

held_roots(roots, subject, sure) := roots if {
	count(roots) == 0
} else := roots & strata.held(roots, subject, sure, set())

# What can be asked of a thing, in classes of names that have one answer. Each class is under one of its names.
#if catalogues
classes_of(subject, thing) := {min(names): names | some names in array.concat(lone, shared)} if {
#if through
	places := search.reach({"kind": "inherited"}, {thing})
#else
	places := {thing}
#end
	types := {schema.type_of(place) | some place in places}
	keys := schema.keys_on(schema.type_of(thing))
	apart := {name | some type in types; some name in schema.declared_names(type)}
	lone := [{name} | some name in (schema.names_of(schema.type_of(thing)) | (keys & apart))]
	labels := {facts.label_of(grant) |
		some place in places
		some table in ["roles", "usersets"]
		some holder in holders_in(table, place, subject)
		some grant in facts.cell(table, place, holder)
	}
	shared := [names | some names in keys_by_roles(keys - apart, types, labels)]
}

# A catalogue's keys differ only in their roles, and few of those are given on a thing or above it.
keys_by_roles(keys, types, labels) := search.grouped(pairs) if {
	catalogues := {schema.declared(type, "${CATALOGUE_ROW}").grants | some type in types}
	listed := search.grouped([[key, label] | some label in labels; some key in facts.keys_of(trim(label, "[]"))])
	tables := array.concat([listed], [schema.roles_among(catalogue, labels) | some catalogue in catalogues])
	pairs := [[[object.get(table, key, null) | some table in tables], key] | some key in keys]
}
#else
classes_of(subject, thing) := {name: {name} | some name in schema.names_of(schema.type_of(thing))}
#end

# The things that a catalogue's keys are inherited from.
inherited_from(thing) := [target |
	some target, grants in facts.links_on(thing)
	some grant in facts.as_list(grants)
	facts.label_of(grant) in schema.declared(schema.type_of(thing), "${CATALOGUE_ROW}").through
]
`);
