import { restricted } from "../builtins/domains.js";
import { domainAt, type Entry } from "../builtins/entry.js";
import { entryOf } from "../builtins/index.js";
import {
  exactly,
  mayBeFalsy,
  mayBeTruthy,
  type Member,
  NOTHING,
  objectsIn,
  type Possible,
  type PossibleObject,
  type Slot,
  slotOf,
  UNDEFINED,
  union,
} from "../builtins/possible.js";

/** What each variable can be at one place in a function. Undefined where that place cannot be reached. */
export type Variables = ReadonlyMap<string, Possible>;

/** Keeps the part of a member that fits what was learnt, if any does. */
export type Sieve = (member: Member) => Member | undefined;

export const TRUTHY: Sieve = (member) => {
  if (!mayBeTruthy(member)) return undefined;
  return mayBeFalsy(member) ? { kind: member.kind as "number" | "string", truthy: true } : member;
};

export const FALSY: Sieve = (member) => {
  if (!mayBeFalsy(member)) return undefined;
  return mayBeTruthy(member) ? exactly(member.kind === "number" ? 0 : "")[0] : member;
};

/** What some code can give, and what learning more of its value would tell of the variables behind it. */
export interface Outcome {
  readonly possible: Possible;
  readonly learn?: (variables: Variables, sieve: Sieve, effort: Effort) => Variables | undefined;
}

/** Giving up is always safe: it only leaves a check in. */
interface Effort {
  left: number;
}

const MOST_STEPS = 2000;

export function sift(possible: Possible, sieve: Sieve): Possible {
  const kept = possible.flatMap((member) => sieve(member) ?? []);
  return kept.length === possible.length && kept.every((member, at) => member === possible[at]) ? possible : kept;
}

/** The variables, given that the outcome passed the sieve. */
export function given(
  variables: Variables | undefined,
  { possible, learn }: Outcome,
  sieve: Sieve,
  effort: Effort = { left: MOST_STEPS },
): Variables | undefined {
  if (!variables || !possible.some(sieve)) return undefined;
  return learn && effort.left-- > 0 ? learn(variables, sieve, effort) : variables;
}

function either(one: Variables | undefined, other: Variables | undefined): Variables | undefined {
  if (!one || !other || one === other) return one ?? other;
  return new Map(
    [...one].flatMap(([name, held]) => (other.has(name) ? [[name, rejoined(held, other.get(name)!)]] : [])),
  );
}

/** Two ways of narrowing one object become one member again, or each `||` could double the members. */
function rejoined(one: Possible, other: Possible): Possible {
  if (one === other) return one;
  const objects = new Map(objectsIn(one).map((object) => [object, object]));
  const twins = new Map(objectsIn(one).map((object) => [unnarrowed(object), object]));
  for (const object of objectsIn(other)) {
    const twin = twins.get(unnarrowed(object));
    objects.set(twin ?? object, twin ? rejoinedObject(objects.get(twin)!, object) : object);
  }
  return [...union([one, other].map((side) => side.filter(({ kind }) => kind !== "object"))), ...objects.values()];
}

function rejoinedObject(one: PossibleObject, other: PossibleObject): PossibleObject {
  if (one === other) return one;
  const fields = [...new Set([...one.fields.keys(), ...other.fields.keys()])].map((key): [string, Slot] => {
    const [left, right] = [slotOf(one, key), slotOf(other, key)];
    return [
      key,
      left === right ? left : { holds: rejoined(left.holds, right.holds), optional: left.optional || right.optional },
    ];
  });
  return withFields(one, new Map(fields));
}

/** `definition` is that of a const, which so passes on what is learnt of it. */
export function ofVariable(name: string, possible: Possible, definition?: Outcome): Outcome {
  return {
    possible,
    learn(variables, sieve, effort) {
      const before = variables.get(name) ?? possible;
      const after = sift(before, sieve);
      if (after.length === 0) return undefined;
      const narrowed = after === before ? variables : new Map(variables).set(name, after);
      return definition ? given(narrowed, definition, sieve, effort) : narrowed;
    },
  };
}

export function ofChoice(test: Outcome, then: Outcome, otherwise: Outcome): Outcome {
  return {
    possible: union([then.possible, otherwise.possible]),
    learn(variables, sieve, effort) {
      const through = (way: Sieve, branch: Outcome): Variables | undefined =>
        branch.possible.some(sieve) ? given(given(variables, test, way, effort), branch, sieve, effort) : undefined;
      return either(through(TRUTHY, then), through(FALSY, otherwise));
    },
  };
}

export function ofNegation(test: Outcome): Outcome {
  const verdict = (way: Sieve, value: boolean): Outcome => ({
    possible: test.possible.some(way) ? exactly(value) : NOTHING,
  });
  return ofChoice(test, verdict(TRUTHY, false), verdict(FALSY, true));
}

function resultOf(entry: Entry, args: readonly Possible[]): Possible {
  const checked = args.map((arg, position) => restricted(domainAt(entry, position), arg));
  return checked.some((arg) => arg.length === 0) ? NOTHING : entry.gives(...checked);
}

/** An argument cannot be anything for which the result would not pass. */
export function ofBuiltin(entry: Entry, args: readonly Outcome[]): Outcome {
  const possibles = args.map(({ possible }) => possible);
  return {
    possible: resultOf(entry, possibles),
    learn: (variables, sieve, effort) =>
      args.reduce((known: Variables | undefined, arg, position) => {
        if (!arg.learn) return known;
        const fits: Sieve = (member) =>
          resultOf(entry, possibles.with(position, [member])).some(sieve) ? member : undefined;
        const fitting = sift(arg.possible, fits);
        return fitting === arg.possible ? known : given(known, arg, remembered(fits), effort);
      }, variables),
  };
}

/** Sieves call each other along a chain, and each is asked of the same members several times. */
function remembered(sieve: Sieve): Sieve {
  const known = new Map<Member, Member | undefined>();
  return (member) => (known.has(member) ? known : known.set(member, sieve(member))).get(member);
}

const origins = new WeakMap<Member, Member>();

/** An object as it was before anything was learnt of its fields. */
export function unnarrowed(member: Member): Member {
  return origins.get(member) ?? member;
}

function withFields(object: PossibleObject, fields: PossibleObject["fields"]): PossibleObject {
  const narrowed = { ...object, fields };
  origins.set(narrowed, unnarrowed(object));
  return narrowed;
}

/** What is learnt of a field also picks among the members of its object, as a tag does. */
export function ofField(object: Outcome, key: string): Outcome {
  const read = (from: Possible): Possible => resultOf(entryOf("get"), [from, exactly(key)]);
  const inField =
    (sieve: Sieve): Sieve =>
    (member) => {
      if (member.kind !== "object") return read([member]).some(sieve) ? member : undefined;
      const slot = slotOf(member, key);
      const [holds, optional] = [sift(slot.holds, sieve), slot.optional && UNDEFINED.some(sieve)];
      if (holds.length === 0 && !optional) return undefined;
      if (holds === slot.holds && optional === slot.optional) return member;
      return withFields(member, new Map(member.fields).set(key, { holds, optional }));
    };
  return {
    possible: read(object.possible),
    learn: (variables, sieve, effort) => given(variables, object, remembered(inField(sieve)), effort),
  };
}
