import { SHORTCUTS } from "../../model/layout.js";
import { type Model, packageName } from "../../model/model.js";
import { nameReaders } from "../relations/names.js";
import type { PrintedTables } from "../relations/print.js";
import { CATALOGUE_ROW, CUSTOM_ROW } from "../relations/tables.js";
import { constant, library, literal, type Module } from "../tree.js";

const SCHEMA = `
# What it takes to hold a relation, or a part of one.
goal(type, name) := declared(type, name) if {
	true
#if catalogues
} else := {"roles": roles, "through": through, "custom": custom, "everyone": catalogue.everyone, "same_on": catalogue.same_on} if {
	catalogue := declared(type, "${CATALOGUE_ROW}")
	roles := roles_granting(catalogue.grants, name)
	through := {link: [name] | some link in catalogue.through}
	custom := {name: true | catalogue.custom}
#end
}

# A key that the same roles grant as another names that key.
roles_granting(catalogue, key) := roles_in(catalogue, granted(catalogue, key))

roles_in(catalogue, row) := granted(catalogue, row) if {
	is_string(row)
} else := row

# The goal that another leads to through a link. A catalogue's key need not be put together again.
goal_beyond(from, type, name) := from if {
	from.same_on[type]
} else := goal(type, name)

# A node is a goal on a thing: [name, thing].
goal_at([name, thing]) := goal(type_of(thing), name)

# The goal that a request may name. Only a link that is also a role can be asked for.
checkable(type, name) := found if {
	is_string(name)
	found := goal(type, name)
	not contains(name, "[")
#if links
	not is_plain_link(found)
#end
}

is_plain_link(found) if {
	found.points_to
	not found.links
}

# What a request may name, apart from a catalogue's keys.
names_of(type) := {name | some name in declared_names(type); checkable(type, name)}

keys_on(type) := {key | some key, _ in rows_of(declared(type, "${CATALOGUE_ROW}").grants)}

# For each key, those of these roles that grant it.
roles_among(catalogue, labels) := {key: found[name] | some key, row in rows; name := first_key(key, row)} if {
	rows := rows_of(catalogue)
	found := {key: {label | some label in labels; row[label]} | some key, row in rows; not is_string(row)}
}

first_key(key, row) := row if {
	is_string(row)
} else := key

is_permission(found) if {
	not found.holders
	not found.points_to
}

# The holders that a fact may give this role or link to.
assignable(type, name) := {"link": false, "holders": goal(type, name).holders} if {
	not contains(name, "[")
#if links
} else := {"link": true, "holders": goal(type, name).points_to} if {
	true
#end
#if custom
} else := {"link": false, "holders": custom.holders} if {
	not goal(type, name)
	custom := declared(type, "${CUSTOM_ROW}")
	every mark in ["[", "]", "#"] {
		not contains(name, mark)
	}
	some pattern in custom.named
	helpers.matches(pattern, name)
#end
}

# Does the policy permit the fact that a label in this cell stands for?
permits(label, table, thing, holder) if {
#if !wasm
	table == "roles"
	[kind, _] := split(holder, ":")
	lists_holder(thing, [trim(label, "[]"), "holders", kind])
#if usersets
} else if {
	table == "usersets"
	lists_holder(thing, [trim(label, "[]"), "holders", regex.replace(holder, \`(?s):.*#\`, "#")])
#end
#if links
} else if {
	table == "links"
	[kind, _] := split(holder, ":")
	lists_holder(thing, [trim(label, "[]"), "points_to", kind])
#end
} else if {
#end
	pieces := pieces_of(label)
	relation := assignable(type_of(thing), pieces[0])
	is_link := table == "links"
	relation.link == is_link
	suffix := concat("", [concat("", [" [", condition, "]"]) | some condition in array.slice(pieces, 1, 2)])
	relation.holders[concat("", [kind_of(table, holder), suffix])]
}

# A label's relation and, if it has one, its condition or the mark of a stray.
pieces_of(label) := split(trim(label, "[]"), "#")

kind_of(table, holder) := concat("#", [type_of(holder), userset(holder)[0]]) if {
	table == "usersets"
} else := type_of(holder) if {
	contains(holder, ":")
} else := concat("", [holder, ":*"])

# The node that a userset stands for. An id may hold "#" too.
userset(holder) := [name, thing] if {
	[thing, name] := split(holder, "#")
} else := [name, trim_suffix(holder, concat("", ["#", name]))] if {
	name := array.reverse(split(holder, "#"))[0]
}
`;

/** Each is read by its whole path: OPA would copy a table that was bound to a variable. */
function readers(path: string, isRego: boolean): string {
  // The type checker would refuse a field that no row of this policy has.
  const untyped = `found if {\n\tfound := object.get(${path}.types[type], [name], null)\n\tfound != null\n}`;
  return `
is_type(type) if ${path}.types[type]

declared(type, name) := ${isRego ? untyped : `${path}.types[type][name]`}

# The quick way for a fact with no condition.
lists_holder(thing, path) if object.get(${path}.types[split(thing, ":")[0]], path, false)

declared_names(type) := {name | some name, _ in ${path}.types[type]}

granted(catalogue, key) := ${path}.catalogues[catalogue][key]

rows_of(catalogue) := ${path}.catalogues[catalogue]`;
}

/** WASM would build a constant anew for each question, so the runtime reads the text once and keeps it as data. */
const WASM_READERS = `
tables := {"types": data.${SHORTCUTS.types}, "catalogues": data.${SHORTCUTS.catalogues}} if {
	true
} else := {"types": json.unmarshal(types_text), "catalogues": json.unmarshal(catalogues_text)}

granted(catalogue, key) := data.${SHORTCUTS.catalogues}[catalogue][key] if {
	true
} else := tables.catalogues[catalogue][key] if {
	not data.${SHORTCUTS.types}
}

declared(type, name) := data.${SHORTCUTS.types}[type][name] if {
	true
} else := tables.types[type][name] if {
	not data.${SHORTCUTS.types}
}

${readers("tables", false).replace(/^(declared|granted)\(.*/gm, "")}`;

function schemaWith(model: Model, ...members: Module["members"]): Module {
  return {
    name: "schema",
    isLibrary: true,
    comment: "Reads the policy's tables.",
    members: [library(SCHEMA), ...nameReaders(model), ...members],
  };
}

export function schemaModule(model: Model, isRego: boolean): Module {
  return schemaWith(model, library(readers(`data.${packageName(model.name)}`, isRego)));
}

export function wasmSchemaModule(model: Model, texts: PrintedTables["texts"]): Module {
  const rules = Object.entries(texts).map(([kind, text]) => constant(`${kind}_text`, literal(text)));
  return schemaWith(model, library(WASM_READERS), ...rules);
}
