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

const depths = new WeakMap<Member, number>(ANY_JSON.map((member) => [member, 0]));

/** How many levels of lists and objects lead to the deepest one that may hold undefined. */
export function depthOfUndefined(possible: Possible): number {
  return possible.reduce((deepest, member) => Math.max(deepest, depthIn(member)), 0);
}

function depthIn(member: Member): number {
  if (member.kind !== "array" && member.kind !== "object") return 0;
  if (!depths.has(member)) {
    const held =
      member.kind === "array"
        ? member.items
        : [...member.others, ...[...member.fields.values()].flatMap(({ holds }) => holds)];
    const below = depthOfUndefined(held);
    depths.set(member, below > 0 || held.some(({ kind }) => kind === "undefined") ? below + 1 : 0);
  }
  return depths.get(member)!;
}
