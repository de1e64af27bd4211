export type Format = "Instant" | "Duration" | "IpAddress" | "IpRange";

/** A static type, as the generator thinks of it. `text` is its TypeScript, and two types with one text are one. */
export type Type = { readonly text: string } & (
  | { readonly kind: "boolean" | "null" | "undefined" | "date" }
  | { readonly kind: "unknown"; readonly usually?: Type }
  | { readonly kind: "foreign"; readonly sample: unknown; readonly isUndeclared?: boolean }
  | { readonly kind: "string"; readonly format?: Format }
  | { readonly kind: "number"; readonly whole?: true }
  | { readonly kind: "literal"; readonly value: string | number; readonly isEnum?: true }
  | { readonly kind: "array" | "record" | "set"; readonly item: Type }
  | { readonly kind: "map"; readonly key: Type; readonly item: Type }
  | { readonly kind: "tuple"; readonly items: readonly Type[] }
  | {
      readonly kind: "object";
      readonly fields: readonly Field[];
      readonly others?: Type;
      readonly isInstance?: boolean;
    }
  | { readonly kind: "union"; readonly members: readonly Type[] }
);

export type TypeOf<Kind extends Type["kind"]> = Type & { readonly kind: Kind };

/** Optional when its type admits undefined. */
export interface Field {
  readonly name: string;
  readonly type: Type;
}

export const BOOLEAN: Type = { kind: "boolean", text: "boolean" };
export const NULL: Type = { kind: "null", text: "null" };
export const UNDEFINED: Type = { kind: "undefined", text: "undefined" };
export const UNKNOWN: Type = { kind: "unknown", text: "unknown" };
export const STRING: Type = { kind: "string", text: "string" };
export const NUMBER: Type = { kind: "number", text: "number" };
export const INTEGER: Type = { kind: "number", whole: true, text: "Integer" };
export const DATE: Type = { kind: "date", text: "Date" };

export const setOf = (item: Type): Type => ({ kind: "set", item, text: `Set<${item.text}>` });
export const mapOf = (key: Type, item: Type): Type => ({
  kind: "map",
  key,
  item,
  text: `Map<${key.text}, ${item.text}>`,
});
export const formatted = (format: Format): Type => ({ kind: "string", format, text: format });
export const literalType = (value: string | number): Type => ({ kind: "literal", value, text: JSON.stringify(value) });
export const recordOf = (item: Type): Type => ({ kind: "record", item, text: `Record<string, ${item.text}>` });

export function arrayOf(item: Type): Type {
  return { kind: "array", item, text: item.kind === "union" ? `(${item.text})[]` : `${item.text}[]` };
}

export function tupleOf(items: readonly Type[]): Type {
  return { kind: "tuple", items, text: `[${items.map(({ text }) => text).join(", ")}]` };
}

/** `others` is the type of an index signature. */
export function objectOf(fields: readonly Field[], others?: Type): TypeOf<"object"> {
  const declared = fields.filter(({ type }) => type.kind !== "foreign" || !type.isUndeclared);
  const lines = declared.map(({ name, type }) =>
    isOptional(type) ? `${keyText(name)}?: ${without(type, "undefined").text}` : `${keyText(name)}: ${type.text}`,
  );
  if (others) lines.push(`[key: string]: ${others.text}`);
  return { kind: "object", fields, others, text: `{ ${lines.join("; ")} }` };
}

export function unionOf(...types: Type[]): Type {
  const all = [...new Map(types.flatMap(membersOf).map((member) => [member.text, member])).values()];
  if (all.includes(UNKNOWN)) return UNKNOWN;
  const same = types.find((type) => membersOf(type).length === all.length);
  return same ?? { kind: "union", members: all, text: all.map(({ text }) => text).join(" | ") };
}

export const membersOf = (type: Type): readonly Type[] => (type.kind === "union" ? type.members : [type]);
export const optional = (type: Type): Type => unionOf(type, UNDEFINED);
export const has = (type: Type, kind: Type["kind"]): boolean => membersOf(type).some((member) => member.kind === kind);
export const isOptional = (type: Type): boolean => type.kind === "unknown" || has(type, "undefined");
export const isNullish = ({ kind }: Type): boolean => kind === "null" || kind === "undefined";

/** The type itself, if nothing else would be left. */
export function without(type: Type, ...kinds: Type["kind"][]): Type {
  const kept = membersOf(type).filter(({ kind }) => !kinds.includes(kind));
  return kept.length === 0 || kept.length === membersOf(type).length ? type : unionOf(...kept);
}

export function partsOf(type: Type): readonly Type[] {
  if (type.kind === "array" || type.kind === "record" || type.kind === "set") return [type.item];
  if (type.kind === "map") return [type.key, type.item];
  if (type.kind === "object") return type.fields.map((field) => field.type).concat(type.others ?? []);
  return type.kind === "tuple" ? type.items : type.kind === "union" ? type.members : [];
}

export function contains(type: Type, test: (part: Type) => boolean): boolean {
  return test(type) || partsOf(type).some((part) => contains(part, test));
}

export function isPrimitive(type: Type): boolean {
  return membersOf(type).every(
    (member) => partsOf(member).length === 0 && !["unknown", "date", "foreign"].includes(member.kind),
  );
}

export const isList = ({ kind }: Type): boolean => kind === "array" || kind === "tuple";

/** JSON has no undefined, so only a field can be without a value. */
export function canBeConstant(type: Type): boolean {
  const holdsUndefined = (part: Type) =>
    (isList(part) || part.kind === "record") && partsOf(part).some((item) => has(item, "undefined"));
  return type !== UNDEFINED && !contains(type, holdsUndefined);
}

export const isCollection = ({ kind }: Type): boolean => kind === "set" || kind === "map";
export const canBeInput = (type: Type): boolean => canBeConstant(type) && !contains(type, isCollection);

/** Whether an input of the type is the same in an app as on the wire. */
export const isJson = (type: Type): boolean => !contains(type, ({ kind }) => kind === "date" || kind === "foreign");

export function canBeResult(type: Type): boolean {
  return canBeInput(type) && !contains(type, (part) => isList(part) && partsOf(part).includes(UNKNOWN));
}

/** Only where it is sound. What TypeScript accepts beyond this is in `productions/lies.ts`. */
export function isAssignable(from: Type, to: Type): boolean {
  if (from.text === to.text || to.kind === "unknown") return true;
  if (from.kind === "union") return from.members.every((member) => isAssignable(member, to));
  if (to.kind === "union") return to.members.some((member) => isAssignable(from, member));
  if (from.kind === "array" && to.kind === "array") return isAssignable(from.item, to.item);
  if (from.kind === "literal") return typeof from.value === "string" ? to === STRING : to.kind === "number";
  return from.kind === to.kind && (to === STRING || to === NUMBER);
}

const isIdentifier = (key: string): boolean => /^[A-Za-z_$][\w$]*$/.test(key);
export const keyText = (key: string): string => (isIdentifier(key) ? key : JSON.stringify(key));
export const accessText = (key: string): string => (isIdentifier(key) ? `.${key}` : `[${JSON.stringify(key)}]`);
