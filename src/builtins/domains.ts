import { BOX_KINDS, type Kind, kindOfValue, listOf, type Possible } from "./possible.js";

/** What an argument must be for Rego to do with it what JavaScript does. */
export interface Domain {
  /** Names its check in the Rego, and stands in messages. */
  readonly name: string;
  readonly kinds: readonly Kind[];
  /** Of a list's items. */
  readonly items?: readonly Kind[];
}

const NULLISH: readonly Kind[] = ["undefined", "null"];
const SCALARS: readonly Kind[] = ["boolean", "number", "string"];

export const ANYTHING: Domain = { name: "anything", kinds: [...NULLISH, ...SCALARS, "array", "object", ...BOX_KINDS] };
export const PRESENT: Domain = { name: "present", kinds: [...SCALARS, "array", "object", ...BOX_KINDS] };
export const PRIMITIVE: Domain = { name: "primitive", kinds: [...NULLISH, ...SCALARS] };
export const BOOLEAN: Domain = { name: "boolean", kinds: ["boolean"] };
export const NUMBER: Domain = { name: "number", kinds: ["number"] };
export const POSITION: Domain = { name: "position", kinds: ["undefined", "number"] };
export const TEXT: Domain = { name: "text", kinds: ["string"] };
export const LIST: Domain = { name: "list", kinds: ["array"] };
export const TEXT_LIST: Domain = { name: "text_list", kinds: ["array"], items: TEXT.kinds };
export const PRIMITIVE_LIST: Domain = { name: "primitive_list", kinds: ["array"], items: PRIMITIVE.kinds };
export const OBJECT: Domain = { name: "object", kinds: ["object"] };
export const DATE: Domain = { name: "date", kinds: ["date"] };
/** What `new Date` takes. */
export const MOMENT: Domain = { name: "moment", kinds: ["null", "number", "string", "date"] };
export const SET: Domain = { name: "set", kinds: ["set"] };
export const MAP: Domain = { name: "map", kinds: ["map"] };
export const ITERABLE: Domain = { name: "iterable", kinds: ["string", "array", "set", "map"] };
/** Spreading text or a list would give keys for its positions. */
export const SPREADABLE: Domain = { name: "spreadable", kinds: [...NULLISH, "boolean", "number", "object"] };

export function orNullish({ name, kinds }: Domain): Domain {
  return { name: `${name}_or_nullish`, kinds: [...NULLISH, ...kinds] };
}

export function admits({ kinds, items }: Domain, value: unknown): boolean {
  if (!kinds.includes(kindOfValue(value))) return false;
  return !items || (value as unknown[]).every((item) => items.includes(kindOfValue(item)));
}

export function isProved({ kinds, items }: Domain, possible: Possible): boolean {
  return possible.every(
    (member) =>
      kinds.includes(member.kind) &&
      (!items || member.kind !== "array" || member.items.every(({ kind }) => items.includes(kind))),
  );
}

/** What is left of a value once its check has passed. */
export function restricted(domain: Domain, possible: Possible): Possible {
  if (isProved(domain, possible)) return possible;
  const { kinds, items } = domain;
  return possible
    .filter(({ kind }) => kinds.includes(kind))
    .flatMap((member) =>
      items && member.kind === "array" ? listOf(member.items.filter(({ kind }) => items.includes(kind))) : member,
    );
}
