import { ANY_JSON, mayBeFalsy, type Member, type Possible, slotOf } from "../builtins/possible.js";

const compared = new WeakMap<Member, WeakMap<Member, boolean>>();

/** Whether the one surely admits all that the other does. */
export function covers(wide: Possible, narrow: Possible): boolean {
  return (
    wide === narrow || narrow.every((member) => wide.includes(member) || wide.some((one) => coversMember(one, member)))
  );
}

function coversMember(wide: Member, narrow: Member): boolean {
  if (wide.kind !== narrow.kind) return false;
  if ("exact" in wide) return "exact" in narrow && wide.value === narrow.value;
  if ("content" in wide) return "content" in narrow && covers(wide.content, narrow.content);
  if (wide.kind !== "array" && wide.kind !== "object") return mayBeFalsy(wide) || !mayBeFalsy(narrow);
  if (!compared.has(wide)) compared.set(wide, new WeakMap());
  const known = compared.get(wide)!;
  if (!known.has(narrow)) known.set(narrow, coversParts(wide, narrow));
  return known.get(narrow)!;
}

function coversParts(wide: Member, narrow: Member): boolean {
  if (wide.kind === "array" && narrow.kind === "array") {
    const { tuple } = narrow;
    if (!wide.tuple) return covers(wide.items, narrow.items);
    return wide.tuple.length === tuple?.length && wide.tuple.every((item, position) => covers(item, tuple[position]!));
  }
  if (wide.kind !== "object" || narrow.kind !== "object" || !covers(wide.others, narrow.others)) return false;
  return [...wide.fields.keys(), ...narrow.fields.keys()].every((key) => {
    const [outer, inner] = [slotOf(wide, key), slotOf(narrow, key)];
    return (outer.optional || !inner.optional) && covers(outer.holds, inner.holds);
  });
}

/** How a value may differ from JSON. */
export interface Unlike {
  /** How many levels lead to the deepest box, or to the deepest list or object that may hold undefined. */
  readonly jsonDepth: number;
  readonly holdsBoxes: boolean;
}

const LIKE_JSON: Unlike = { jsonDepth: 0, holdsBoxes: false };
const measured = new WeakMap<Member, Unlike>(ANY_JSON.map((member) => [member, LIKE_JSON]));

export function unlikeJson(possible: Possible): Unlike {
  const parts = possible.map(unlikeIn);
  return {
    jsonDepth: parts.reduce((deepest, { jsonDepth }) => Math.max(deepest, jsonDepth), 0),
    holdsBoxes: parts.some(({ holdsBoxes }) => holdsBoxes),
  };
}

function unlikeIn(member: Member): Unlike {
  if ("content" in member) return { jsonDepth: 1, holdsBoxes: true };
  if (member.kind !== "array" && member.kind !== "object") return LIKE_JSON;
  if (!measured.has(member)) {
    const held =
      member.kind === "array"
        ? member.items
        : [...member.others, ...[...member.fields.values()].flatMap(({ holds }) => holds)];
    const below = unlikeJson(held);
    const differs = below.jsonDepth > 0 || held.some(({ kind }) => kind === "undefined");
    measured.set(member, differs ? { ...below, jsonDepth: below.jsonDepth + 1 } : LIKE_JSON);
  }
  return measured.get(member)!;
}
