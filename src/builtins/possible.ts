/** What JSON lacks and code can still hold. */
export const BOX_KINDS = ["date", "set", "map"] as const;
type BoxKind = (typeof BOX_KINDS)[number];
export type Kind = "undefined" | "null" | "boolean" | "number" | "string" | "array" | "object" | BoxKind;
type Primitive = undefined | null | boolean | number | string;

/**
 * All that a value can be, as far as looking has proved. It may admit too much, and never too little. With no members,
 * there is no value: the code has no answer, or is never reached.
 */
export type Possible = readonly Member[];
export type Member = Exactly | AnyScalar | PossibleList | PossibleObject | PossibleBox;

interface AnyScalar {
  readonly kind: "number" | "string";
  /** It is not 0 or "". */
  readonly truthy?: true;
}

interface Exactly {
  readonly kind: Exclude<Kind, "array" | "object" | BoxKind>;
  readonly exact: true;
  readonly value: Primitive;
}

export interface PossibleList {
  readonly kind: "array";
  readonly items: Possible;
  /** Each item, where the length is known. */
  readonly tuple?: readonly Possible[];
}

export interface PossibleObject {
  readonly kind: "object";
  readonly fields: ReadonlyMap<string, Slot>;
  /** What any other key holds, if the object has it. */
  readonly others: Possible;
}

export interface PossibleBox {
  readonly kind: BoxKind;
  /** A Set's items or a Map's entries, as a list. A Date's milliseconds. */
  readonly content: Possible;
}

/** A key that holds undefined is not absent: it overwrites in a spread, and `Object.keys` lists it. */
export interface Slot {
  readonly holds: Possible;
  readonly optional: boolean;
}

/** Past these, a union is described more coarsely, so that the work stays in step with the program. */
const MOST_EXACT = 256;
const MOST_COMPOUND = 64;

export function kindOfValue(value: unknown): Kind {
  if (typeof value !== "object") return typeof value as Kind;
  if (value === null) return "null";
  if (Array.isArray(value)) return "array";
  return value instanceof Date ? "date" : value instanceof Set ? "set" : value instanceof Map ? "map" : "object";
}

export function exactly(...values: Primitive[]): Possible {
  return values.map((value) => ({ kind: kindOfValue(value) as Exactly["kind"], exact: true, value }));
}

export const NOTHING: Possible = [];
export const UNDEFINED = exactly(undefined);
export const A_BOOLEAN = exactly(true, false);
export const A_NUMBER: Possible = [{ kind: "number" }];
export const A_TEXT: Possible = [{ kind: "string" }];
export const A_DATE = boxOf("date", A_NUMBER);

const json: Member[] = [...exactly(null), ...A_BOOLEAN, ...A_NUMBER, ...A_TEXT];
json.push({ kind: "array", items: json }, { kind: "object", fields: new Map(), others: json });
/** The only one that contains itself. */
export const ANY_JSON: Possible = json;

export function listOf(items: Possible): Possible {
  return [{ kind: "array", items }];
}

export function tupleOf(tuple: readonly Possible[]): Possible {
  return [{ kind: "array", items: union(tuple), tuple }];
}

export function objectOf(fields: Iterable<readonly [string, Slot]>, others: Possible): Possible {
  return [{ kind: "object", fields: new Map(fields), others }];
}

export function boxOf(kind: BoxKind, content: Possible): Possible {
  return [{ kind, content }];
}

export function contentOf(possible: Possible, coarsely = false): Possible {
  return union(
    possible.flatMap((member) => ("content" in member ? [member.content] : [])),
    coarsely,
  );
}

export function listsIn(possible: Possible): PossibleList[] {
  return possible.filter((member) => member.kind === "array");
}

export function objectsIn(possible: Possible): PossibleObject[] {
  return possible.filter((member) => member.kind === "object");
}

export function itemsOf(possible: Possible, coarsely = false): Possible {
  return union(
    listsIn(possible).map(({ items }) => items),
    coarsely,
  );
}

export function slotOf({ fields, others }: PossibleObject, key: string): Slot {
  return fields.get(key) ?? { holds: others, optional: true };
}

export function valuesOf({ fields, others }: PossibleObject): Possible {
  return union([others, ...[...fields.values()].map(({ holds }) => holds)]);
}

export function isNullish({ kind }: Member): boolean {
  return kind === "null" || kind === "undefined";
}

export function mayBeTruthy(member: Member): boolean {
  return !("exact" in member) || Boolean(member.value);
}

export function mayBeFalsy(member: Member): boolean {
  if ("exact" in member) return !member.value;
  return (member.kind === "number" || member.kind === "string") && !member.truthy;
}

export function verdicts(mayBeTrue: boolean, mayBeFalse: boolean): Possible {
  return A_BOOLEAN.filter((member) => (mayBeTruthy(member) ? mayBeTrue : mayBeFalse));
}

/** With `coarsely`, each kind is left with one member, but for booleans. */
export function union(parts: readonly Possible[], coarsely = false): Possible {
  const given = [...new Set(parts)].filter((part) => part.length > 0);
  if (given.length <= 1 && !coarsely) return given[0] ?? NOTHING;
  const byKind = new Map<Kind, Map<unknown, Member>>();
  for (const member of given.flat()) {
    if (!byKind.has(member.kind)) byKind.set(member.kind, new Map());
    byKind.get(member.kind)!.set("exact" in member ? member.value : member, member);
  }
  return [...byKind].flatMap(([kind, distinct]): Possible => {
    const members = [...distinct.values()];
    if (kind === "number" || kind === "string") {
      const staysExact = !coarsely && members.length <= MOST_EXACT && members.every((member) => "exact" in member);
      return staysExact ? members : kind === "number" ? A_NUMBER : A_TEXT;
    }
    if (members.length <= (coarsely ? 1 : MOST_COMPOUND)) return members;
    if (kind === "array") return listOf(itemsOf(members, coarsely));
    if (kind === "object") return mergedObject(objectsIn(members), coarsely);
    return "content" in members[0]! ? boxOf(members[0].kind, contentOf(members, coarsely)) : members;
  });
}

function mergedObject(objects: readonly PossibleObject[], coarsely: boolean): Possible {
  const named = new Map<string, Slot[]>();
  for (const { fields } of objects) {
    for (const [key, slot] of fields) (named.get(key) ?? named.set(key, []).get(key)!).push(slot);
  }
  const others = union(
    objects.map((object) => object.others),
    coarsely,
  );
  const fields = [...named].map(([key, slots]): [string, Slot] => {
    const isInAll = slots.length === objects.length;
    const holds = union([...slots.map((slot) => slot.holds), isInAll ? NOTHING : others], coarsely);
    return [key, { holds, optional: !isInAll || slots.some(({ optional }) => optional) }];
  });
  return objectOf(fields, others);
}
