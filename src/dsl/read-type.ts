import { isRecord } from "../model/json.js";
import type { Expr, Holder, Named, Relation, Span, TypeDef } from "../model/model.js";
import { quote, suggest } from "../model/suggest.js";
import { readTerm } from "./read-terms.js";
import type { Reader } from "./reader.js";
import type { Step, TypeDraft } from "./resource.js";
import { draftOf } from "./terms.js";

const OPTION_KEYS = { links: ["to", "asRole", "description"], roles: ["holders", "includes", "grants", "description"] };

/** One entry of a `links`, `roles`, `catalogue`, `permissions` or `refine` call. */
interface Entry extends Named {
  readonly kind: Step["kind"];
  readonly value: unknown;
  readonly place: (...names: string[]) => Span | undefined;
}

export function readType(reader: Reader, draft: TypeDraft): TypeDef {
  const entries = draft.steps.flatMap((step) => entriesOf(reader, step));
  const ofKind = (kind: Step["kind"]): Entry[] => entries.filter((entry) => entry.kind === kind);
  const named = namedTerms(ofKind("permissions"));
  const grantors = readGrants(reader, ofKind("roles"), ofKind("catalogue"));
  const refinements = readRefinements(reader, ofKind("refine"), ofKind("roles"), named);

  function relationOf(entry: Entry): Relation[] {
    const { name, at, value } = entry;
    const options = optionsOf(entry);
    const head = { name, description: textOr(options.description, entry.description), at };
    if (entry.kind === "links" || entry.kind === "roles")
      reader.checkKeys(options, OPTION_KEYS[entry.kind], entry.place);
    switch (entry.kind) {
      case "links": {
        const asRole = options.asRole === true || undefined;
        return [{ kind: "link", ...head, holders: readHolders(reader, options.to, entry), asRole }];
      }
      case "roles": {
        const includes = reader
          .texts(options.includes, at)
          .map((role) => ({ name: role, at: entry.place("includes", role) }));
        const holders = readHolders(reader, options.holders, entry);
        return [{ kind: "role", ...head, holders, includes, expr: refinements.get(name) }];
      }
      case "catalogue": {
        const expr: Expr = { kind: "anyOf", terms: grantors.get(name)!, at };
        return [{ kind: "permission", ...head, description: textOr(value, entry.description), expr }];
      }
      case "permissions":
        return [{ kind: "permission", ...head, expr: readTerm(reader, value, named, at) }];
      case "refine":
        return [];
    }
  }

  const { at, description } = reader.locate(draft.site, String(draft.name));
  const relations = entries.flatMap(relationOf);
  return { name: String(draft.name), description: textOr(draft.description, description), at, relations };
}

function entriesOf(reader: Reader, { kind, entries, site }: Step): Entry[] {
  const { at } = reader.locate(site);
  const pairs =
    kind === "catalogue" && Array.isArray(entries)
      ? reader.texts(entries, at).map((key) => [key, undefined] as const)
      : reader.entries(entries, at);
  return pairs.map(([name, value]) => ({
    kind,
    name,
    value,
    ...reader.locate(site, name),
    place: (...names) => reader.locate(site, name, ...names).at,
  }));
}

/** Expands the short form, in which a role or link gives only its holders. */
function optionsOf({ kind, value }: Entry): Record<string, unknown> {
  if (kind !== "links" && kind !== "roles") return {};
  return isRecord(value) && !("typeName" in value) ? value : { [kind === "links" ? "to" : "holders"]: value };
}

function textOr(value: unknown, fallback: string | undefined): string | undefined {
  return typeof value === "string" ? value : fallback;
}

function namedTerms(permissions: readonly Entry[]): Map<unknown, string> {
  const compound = permissions.filter(({ value }) => "terms" in (draftOf(value) ?? {}));
  return new Map(compound.toReversed().map(({ value, name }) => [value, name]));
}

function readHolders(reader: Reader, specs: unknown, entry: Entry): Holder[] {
  return [specs].flat().flatMap((spec): Holder[] => {
    const text = isRecord(spec) ? spec.typeName : spec;
    if (typeof text !== "string") {
      reader.expected("who may hold it", spec, entry.at, 'Give a type, or text such as "group#member" or "user:*".');
      return [];
    }
    const at = entry.place(text);
    if (!isRecord(spec) || !("condition" in spec)) return [{ ...parseHolder(text), at }];
    const draft = draftOf(spec.condition);
    if (draft?.kind === "condition")
      return [{ ...parseHolder(text), condition: reader.functions.condition(draft), at }];
    reader.expected("a condition made by when()", spec.condition, at);
    return [];
  });
}

function parseHolder(text: string): Holder {
  if (text.endsWith(":*")) return { type: text.slice(0, -2), everyone: true };
  const hash = text.indexOf("#");
  return hash < 0 ? { type: text } : { type: text.slice(0, hash), relation: text.slice(hash + 1) };
}

/** For each catalogue key, the roles that list it. */
function readGrants(reader: Reader, roles: readonly Entry[], keys: readonly Entry[]): Map<string, Expr[]> {
  const grantors = new Map(keys.map(({ name }) => [name, [] as Expr[]]));
  for (const role of roles) {
    for (const key of new Set(reader.texts(optionsOf(role).grants, role.at))) {
      const at = role.place("grants", key);
      if (grantors.has(key)) grantors.get(key)!.push({ kind: "relation", name: role.name, at });
      else reader.fail("unknown-name", at, `The catalogue has no key ${quote(key)}.`, suggest(key, grantors.keys()));
    }
  }
  return grantors;
}

function readRefinements(
  reader: Reader,
  refinements: readonly Entry[],
  roles: readonly Entry[],
  named: ReadonlyMap<unknown, string>,
): Map<string, Expr> {
  const roleNames = new Set(roles.map(({ name }) => name));
  const exprs = new Map<string, Expr>();
  for (const { name, value, at } of refinements) {
    if (!roleNames.has(name)) {
      reader.fail("unknown-name", at, `There is no role ${quote(name)} to refine.`, suggest(name, roleNames));
    } else if (exprs.has(name)) {
      reader.fail("duplicate", at, `The role ${quote(name)} is refined twice.`, "Join the two with anyOf or allOf.");
    }
    exprs.set(name, readTerm(reader, value, named, at));
  }
  return exprs;
}
