import { isRecord } from "../model/json.js";
import type { Expr, Holder, Named, Relation, Span, TypeDef } from "../model/model.js";
import { quote, suggester } from "../model/suggest.js";
import { type Fold, foldTerm, REBUILD } from "../model/terms.js";
import { readHolders } from "./read-holders.js";
import { readCustomRoles, readIam } from "./read-service.js";
import { type Declarations, readTerm } from "./read-terms.js";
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
  const entries = draft.steps
    .filter(({ kind }) => kind !== "iam" && kind !== "customRoles")
    .flatMap((step) => entriesOf(reader, step));
  const ofKind = (kind: Step["kind"]): Entry[] => entries.filter((entry) => entry.kind === kind);
  const declared = {
    named: namedTerms(ofKind("permissions")),
    links: new Set(ofKind("links").map(({ name }) => name)),
  };
  const grantors = readGrants(reader, ofKind("roles"), ofKind("catalogue"));
  const refinements = readRefinements(reader, ofKind("refine"), [...ofKind("roles"), ...ofKind("catalogue")], declared);
  const custom = readCustomRoles(reader, draft, [...grantors.keys()]);
  for (const { name, customKey, at } of custom?.standIns ?? [])
    grantors.get(customKey!)!.push({ kind: "relation", name, at });
  const granting = withGrantors(grantors);

  function relationOf(entry: Entry): Relation[] {
    const { name, at, value } = entry;
    const options = optionsOf(entry);
    const head = { name, description: textOr(options.description, entry.description), at };
    const isMisspelt =
      (entry.kind === "links" || entry.kind === "roles") &&
      !reader.checkKeys(options, OPTION_KEYS[entry.kind], entry.place);
    // Under a misspelt key they are not missing as well.
    const holdersIn = (given: unknown): Holder[] =>
      isMisspelt && given === undefined ? [] : readHolders(reader, given, entry);
    switch (entry.kind) {
      case "links": {
        const asRole = options.asRole === true || undefined;
        return [{ kind: "link", ...head, holders: holdersIn(options.to), asRole }];
      }
      case "roles": {
        const includes = reader
          .texts(options.includes, at)
          .map((role) => ({ name: role, at: entry.place("includes", role) }));
        const holders = holdersIn(options.holders);
        return [{ kind: "role", ...head, holders, includes, expr: refinements.get(name) }];
      }
      case "catalogue": {
        const expr = foldTerm(refinements.get(name) ?? { kind: "assigned", name, at }, granting);
        return [{ kind: "permission", ...head, description: textOr(value, entry.description), expr }];
      }
      case "permissions":
        return [{ kind: "permission", ...head, expr: readTerm(reader, value, declared, at) }];
      default:
        return [];
    }
  }

  const { at, description } = reader.locate(draft.site, String(draft.name));
  const relations = [...entries.flatMap(relationOf), ...(custom?.standIns ?? [])];
  return {
    name: String(draft.name),
    description: textOr(draft.description, description),
    at,
    relations,
    customRoles: custom?.patterns,
    iam: readIam(reader, draft),
  };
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

/** For each catalogue key, the roles that list it. */
function readGrants(reader: Reader, roles: readonly Entry[], keys: readonly Entry[]): Map<string, Expr[]> {
  const grantors = new Map(keys.map(({ name }) => [name, [] as Expr[]]));
  const suggest = suggester(grantors.keys());
  for (const role of roles) {
    let grant: Expr | undefined;
    for (const key of new Set(reader.texts(optionsOf(role).grants, role.at))) {
      const at = role.place("grants", key);
      // Keys that are not written out, such as those of a JSON file, have one place, and so share one term.
      if (!grant || grant.at !== at) grant = { kind: "relation", name: role.name, at };
      const granting = grantors.get(key);
      if (granting) granting.push(grant);
      else reader.fail("unknown-name", at, `The catalogue has no key ${quote(key)}.`, suggest(key));
    }
  }
  return grantors;
}

/** A catalogue key is assigned through the roles that list it. */
function withGrantors(grantors: ReadonlyMap<string, Expr[]>): Fold<Expr> {
  return {
    ...REBUILD,
    assigned: (term) =>
      grantors.has(term.name) ? { kind: "anyOf", terms: grantors.get(term.name)!, at: term.at } : term,
  };
}

function readRefinements(
  reader: Reader,
  refinements: readonly Entry[],
  roles: readonly Entry[],
  declared: Declarations,
): Map<string, Expr> {
  const roleNames = new Set(roles.map(({ name }) => name));
  const suggest = suggester(roleNames);
  const exprs = new Map<string, Expr>();
  for (const { name, value, at } of refinements) {
    if (!roleNames.has(name)) {
      reader.fail("unknown-name", at, `There is no role or catalogue key ${quote(name)} to refine.`, suggest(name));
    } else if (exprs.has(name)) {
      reader.fail("duplicate", at, `The role ${quote(name)} is refined twice.`, "Join the two with anyOf or allOf.");
    }
    exprs.set(name, readTerm(reader, value, declared, at));
  }
  return exprs;
}
