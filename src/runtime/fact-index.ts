import type { Catalog } from "../model/catalog.js";
import type { CelCondition } from "../model/cel.js";
import type { CustomRole } from "../model/custom-roles.js";
import { conditionText, type FactCondition } from "../model/fact-conditions.js";
import type { ParsedFact } from "../model/facts.js";
import { CUSTOM_ROLES, type ForwardTable, label, relationOfLabel, UNKNOWN } from "../model/layout.js";
import { type Entity, splitName, typeOf } from "../model/names.js";
import type { Problem } from "../model/problem.js";

/** One place in the index. */
export type Cell = readonly [table: string, row: string, column: string];

export type Grant = string | { readonly label: string; readonly condition: FactCondition };

/** What a holder has on a resource. In a table by holder it is only `true`. */
export type Entry = string | readonly Grant[] | true | CustomRole | CelCondition;

/** Without an entry, the cell is emptied. */
export interface CellChange {
  readonly cell: Cell;
  readonly entry: Entry | undefined;
}

export type ReadCell = (cell: Cell) => Entry | undefined;

export function cellOf(catalog: Catalog, { subject, relation, resource }: ParsedFact): Cell {
  const { type, id } = subject;
  // Everyone of a type is the bare type, which no name can equal, since a name has a colon.
  if (id === undefined) return ["roles", resource, type];
  if (subject.relation !== undefined) return ["usersets", resource, `${type}:${id}#${subject.relation}`];
  const table: ForwardTable = catalog.relation(typeOf(resource), relation)?.kind === "link" ? "links" : "roles";
  return [table, resource, `${type}:${id}`];
}

/** Another build may have filed the fact as a role where this one has a link, or the other way round. */
export function cellsToClear(catalog: Catalog, fact: ParsedFact): Cell[] {
  const [table, resource, holder] = cellOf(catalog, fact);
  return (table === "usersets" ? [table] : ["roles", "links"]).map((one) => [one, resource, holder]);
}

/** The cell that finds the same facts from the holder's side, among resources of one type. */
export function mirrorOf([table, resource, holder]: Cell): Cell {
  return [`${table}_by_holder`, `${typeOf(resource)} ${holder}`, resource];
}

export function grantsIn(entry: Entry | undefined): readonly Grant[] {
  return typeof entry === "string" ? [entry] : Array.isArray(entry) ? entry : [];
}

function entryOf(grants: readonly Grant[]): Entry | undefined {
  return grants.length === 0 ? undefined : grants.length === 1 && typeof grants[0] === "string" ? grants[0] : grants;
}

function grantOf({ relation, condition, stray }: ParsedFact): Grant {
  const text = label(relation, stray ? UNKNOWN : condition?.name);
  return condition ? { label: text, condition } : text;
}

export function labelOf(grant: Grant): string {
  return typeof grant === "string" ? grant : grant.label;
}

export function isStray(grant: Grant): boolean {
  return labelOf(grant).endsWith(`#${UNKNOWN}]`);
}

/** Equal grants have equal text. */
export function grantText(grant: Grant): string {
  return typeof grant === "string" ? grant : grant.label + conditionText(grant.condition);
}

/** The fact that a grant in a forward table stands for. */
export function factOf([table, resource, holder]: Cell, grant: Grant): ParsedFact {
  const hash = table === "usersets" ? holder.lastIndexOf("#") : holder.length;
  const thing = holder.includes(":") ? (splitName(holder.slice(0, hash)) as Entity) : { type: holder };
  const subject = table === "usersets" ? { ...thing, relation: holder.slice(hash + 1) } : thing;
  return {
    subject,
    relation: relationOfLabel(labelOf(grant)),
    resource,
    ...(typeof grant !== "string" && { condition: grant.condition }),
    ...(isStray(grant) && { stray: true }),
  };
}

export function factsIn(cell: Cell, entry: Entry | undefined): ParsedFact[] {
  return grantsIn(entry).map((grant) => factOf(cell, grant));
}

/** A removal that names no condition takes the role away whatever its conditions, so revoking needs no exact recall. */
function isRemovedBy(grant: Grant, { relation, condition }: ParsedFact): boolean {
  return (
    relationOfLabel(labelOf(grant)) === relation &&
    (!condition || (typeof grant !== "string" && conditionText(grant.condition) === conditionText(condition)))
  );
}

export function hasFact(entry: Entry | undefined, fact: ParsedFact): boolean {
  return grantsIn(entry).some((grant) => isRemovedBy(grant, fact));
}

function withFact(entry: Entry | undefined, fact: ParsedFact): Entry {
  const grant = grantOf(fact);
  if (entry === undefined) return entryOf([grant])!;
  const isThere = grantsIn(entry).some(
    (other) => labelOf(other) === labelOf(grant) && (fact.condition ? isRemovedBy(other, fact) : other === grant),
  );
  return isThere ? entry : entryOf([...grantsIn(entry), grant])!;
}

function withoutFact(entry: Entry | undefined, fact: ParsedFact): Entry | undefined {
  return hasFact(entry, fact) ? entryOf(grantsIn(entry).filter((grant) => !isRemovedBy(grant, fact))) : entry;
}

export function roleCell(name: string): Cell {
  return [CUSTOM_ROLES.table, CUSTOM_ROLES.prefix + name, CUSTOM_ROLES.column];
}

/** A write, read and checked. A role of null is deleted. */
export interface ParsedChange {
  readonly add: readonly ParsedFact[];
  readonly remove: readonly ParsedFact[];
  readonly roles: ReadonlyMap<string, CustomRole | null>;
  /** Of deleted roles whose names the Model does not permit. They matter only if no such role is stored. */
  readonly oddDeletions?: readonly Problem[];
}

/** All that an authorizer holds. */
export interface Contents extends Pick<ParsedChange, "roles"> {
  /** Can be read once, and may throw at its end. */
  readonly facts: Iterable<ParsedFact>;
}

/** The cells that a write changes, each once. */
export function planChanges(catalog: Catalog, read: ReadCell, { add, remove, roles }: ParsedChange): CellChange[] {
  const touched = new Map<string, { cell: Cell; before: Entry | undefined; entry: Entry | undefined }>();
  const update = (cell: Cell, fact: ParsedFact, change: typeof withoutFact): void => {
    const key = JSON.stringify(cell);
    let state = touched.get(key);
    if (!state) {
      const before = read(cell);
      touched.set(key, (state = { cell, before, entry: before }));
    }
    state.entry = change(state.entry, fact);
  };
  for (const fact of remove) for (const cell of cellsToClear(catalog, fact)) update(cell, fact, withoutFact);
  for (const fact of add) update(cellOf(catalog, fact), fact, withFact);

  const changes: CellChange[] = [];
  for (const { cell, before, entry } of touched.values()) {
    if (entry === before) continue;
    changes.push({ cell, entry });
    if (entry === undefined || before === undefined) changes.push({ cell: mirrorOf(cell), entry: entry && true });
  }
  for (const [name, role] of roles) {
    if (role || read(roleCell(name))) changes.push({ cell: roleCell(name), entry: role ?? undefined });
  }
  return changes;
}

/** Somewhere that a whole set of facts can be laid out. */
export interface CellStore {
  read: ReadCell;
  set(cell: Cell, entry: Entry): void;
}

export function insertAll(store: CellStore, catalog: Catalog, { facts, roles }: Contents): void {
  for (const fact of facts) {
    const cell = cellOf(catalog, fact);
    const before = store.read(cell);
    store.set(cell, withFact(before, fact));
    if (before === undefined) store.set(mirrorOf(cell), true);
  }
  for (const [name, role] of roles) if (role) store.set(roleCell(name), role);
}
