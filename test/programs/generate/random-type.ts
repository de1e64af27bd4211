import type { Draft } from "./draft.js";
import { distinct, FORMATTED, someInteger, someKey, someText, weighted } from "./pools.js";
import { code } from "./tree.js";
import {
  arrayOf,
  BOOLEAN,
  DATE,
  type Field,
  type Format,
  formatted,
  INTEGER,
  literalType,
  mapOf,
  NULL,
  NUMBER,
  objectOf,
  optional,
  recordOf,
  setOf,
  STRING,
  tupleOf,
  type Type,
  type TypeOf,
  UNDEFINED,
  unionOf,
  UNKNOWN,
} from "./types.js";

/** The field that tells the members of a discriminated union apart. */
export const TAG = "kind";

type Maker = readonly [weight: number, make: (draft: Draft, depth: number) => Type];

const PRIMITIVES: readonly Maker[] = [
  [8, () => STRING],
  [6, () => INTEGER],
  [2, () => NUMBER],
  [2, () => BOOLEAN],
  [1.5, (draft) => unionOf(...choices(draft).map(literalType))],
  [0.7, enumeration],
  [0.3, ({ random }) => formatted(random.pick(Object.keys(FORMATTED) as Format[]))],
  [1, ({ random }) => unionOf(STRING, random.pick([INTEGER, NUMBER, BOOLEAN]))],
];

const COMPOUNDS: readonly Maker[] = [
  [6, (draft, depth) => arrayOf(randomType(draft, depth))],
  [4, randomObject],
  [1.5, (draft, depth) => recordOf(randomType(draft, depth))],
  [1, (draft, depth) => tupleOf(draft.random.several(1, 3, () => randomType(draft, depth)))],
  [4, (draft, depth) => orNothing(draft, randomType(draft, depth))],
  [1, taggedUnion],
  [0.7, (draft) => unionOf(randomPrimitive(draft), arrayOf(randomPrimitive(draft)))],
  [1, () => UNKNOWN],
  [1.5, () => DATE],
  [0.6, ({ random }) => unionOf(random.pick([STRING, STRING, NUMBER]), DATE)],
  [0.6, randomSet],
  [0.5, randomMap],
];

export function randomType(draft: Draft, depth = 2): Type {
  const makers = depth > 0 ? [...PRIMITIVES, ...COMPOUNDS] : PRIMITIVES;
  return weighted(draft.random, makers, ([weight]) => weight)[1](draft, depth - 1);
}

export const randomPrimitive = (draft: Draft): Type => randomType(draft, 0);

export function randomSet(draft: Draft): Type {
  return setOf(randomMember(draft));
}

export function randomMap(draft: Draft, depth = 1): Type {
  return mapOf(randomMember(draft), randomType(draft, depth));
}

export function randomMember(draft: Draft): Type {
  return draft.random.chance(0.1) ? orNothing(draft, randomPrimitive(draft)) : randomPrimitive(draft);
}

export function orNothing({ random }: Draft, type: Type): Type {
  return unionOf(type, ...random.pick([[UNDEFINED], [NULL], [NULL, UNDEFINED]]));
}

export function randomFields(draft: Draft, least: number, most: number, depth = 1): Field[] {
  const { random } = draft;
  return distinct(random.several(least, most, () => someKey(random))).map((name) => {
    const type = randomType(draft, depth);
    return { name, type: random.chance(0.2) ? optional(type) : type };
  });
}

export function randomObject(draft: Draft, depth = 1): TypeOf<"object"> {
  const type = objectOf(randomFields(draft, 1, 3, depth));
  if (draft.random.chance(0.7)) return type;
  const name = draft.fresh("Shape");
  draft.declare(name, code`interface ${name} ${type.text}`);
  return { ...type, text: name };
}

export function taggedUnion(draft: Draft): Type {
  const tags = choices(draft).map((tag) => ({ name: TAG, type: literalType(tag) }));
  const type = unionOf(...tags.map((tag) => objectOf([tag, ...randomFields(draft, 0, 2, 0)])));
  const name = draft.fresh("Choice");
  draft.declare(name, code`type ${name} = ${type.text};`);
  return { ...type, text: name };
}

function choices({ random }: Draft): (string | number)[] {
  const [first, more] = random.chance(0.75) ? [["a", "b"], someText(random)] : [[0, 1], someInteger(random)];
  return distinct([...first, more]);
}

export function enumeration(draft: Draft): Type {
  const name = draft.fresh("Level");
  const values = choices(draft);
  const lines = values.map((value, position) => `M${position} = ${JSON.stringify(value)}`);
  draft.declare(name, code`enum ${name} { ${lines.join(", ")} }`);
  const members = values.map((value, position): Type => ({
    kind: "literal",
    value,
    isEnum: true,
    text: `${name}.M${position}`,
  }));
  return { kind: "union", members, text: name };
}
