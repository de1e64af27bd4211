import type { Callable } from "../generate/draft.js";
import type { Scope } from "../generate/scope.js";
import { around, code, list, type Node, operator } from "../generate/tree.js";
import {
  accessText,
  BOOLEAN,
  INTEGER,
  isCollection,
  isNullish,
  isOptional,
  isPrimitive,
  membersOf,
  STRING,
  type Type,
  type TypeOf,
} from "../generate/types.js";
import { type Collection, keyOf } from "./collections.js";
import { canBeFalsy } from "./guards.js";
import type { Production, Table } from "./production.js";
import { rankOf } from "./ranks.js";
import { key } from "./records.js";
import { printable } from "./text.js";

/** A variable that statements may change. */
export interface Changing {
  readonly name: string;
  readonly type: Type;
  /** It holds a fresh list, object, Set or Map, which is changed in place. */
  readonly isFresh: boolean;
  /** The local functions from before it, which cannot read it. */
  readonly older: readonly Callable[];
  /** Inside a loop that builds it up. */
  readonly fold?: Fold;
  /** There, the statements that end the whole of that loop. */
  readonly waysOut?: readonly string[];
}

/** A loop may build a variable up in one way only, so its first step settles the others. */
export interface Fold {
  step?: string;
  readonly variant: number;
  /** The loop goes through an object's keys, in an order that must not matter. */
  readonly isUnordered?: boolean;
}

/** One change, as an expression. */
export interface Step extends Node {
  /** The change is made only if this holds. */
  readonly guard?: Node;
}

/** Where a step may stand: outside loops only, in a loop, or in any order too. */
enum Reach {
  Once,
  Loops,
  AnyOrder,
}

/** Such a loop is refused, unless the compiler can see through it. */
const SHARE_OF_GENERAL_FOLDS = 0.002;

/** Steps that build a value up in the same way, and so may share a loop. */
const KIN = [
  ["count", "sum", "nextSum"],
  ["appendText", "nextText"],
  ["flag", "replacement"],
  ["bitMask", "nextBits"],
];

export function choiceFor(s: Scope, changing: Changing, table: Table<Changing, Step>): Step {
  const { fold } = changing;
  if (!fold || s.random.chance(SHARE_OF_GENERAL_FOLDS)) return s.choose(table, { ...changing, fold: undefined });
  const kin = fold.step && (KIN.find((names) => names.includes(fold.step!)) ?? [fold.step]);
  const made = s.choose(kin ? Object.fromEntries(kin.map((name) => [name, table[name]!])) : table, changing);
  fold.step = made.origin!.production;
  return made;
}

function step(
  reach: Reach,
  suits: (type: Type, isFresh: boolean) => boolean,
  make: Production<Changing, Step>["make"],
  weight = 1,
): Production<Changing, Step> {
  const needed = (fold?: Fold): Reach => (!fold ? Reach.Once : fold.isUnordered ? Reach.AnyOrder : Reach.Loops);
  return { weight, make, suits: ({ type, isFresh, fold }) => reach >= needed(fold) && suits(type, isFresh) };
}

/** The same choice all through a loop. */
const steadily = <Item>(s: Scope, { fold }: Changing, items: readonly Item[]): Item =>
  fold ? items[fold.variant % items.length]! : s.random.pick(items);

const assigned = (test: (type: Type) => boolean) => (type: Type, isFresh: boolean) => !isFresh && test(type);
const fresh = (test: (type: Type) => boolean) => (type: Type, isFresh: boolean) => isFresh && test(type);
const is =
  (wanted: Type["kind"]) =>
  ({ kind }: Type) =>
    kind === wanted;
const itemOf = (type: Type): Type => (type as TypeOf<"array">).item;
const isNumber = assigned(is("number"));
const isText = assigned((type) => type === STRING);
const isFreshList = fresh(is("array"));

const items = (s: Scope, type: Type): Node =>
  list(s.random.several(1, 2, () => (s.random.chance(0.8) ? s.any(itemOf(type)) : code`...${s.operand(type)}`)));

/** A value that is written twice, so it is best short. */
const candidate = (s: Scope, type: Type): Node => s.with({ depth: 0 }).exact(type);

function beats(s: Scope, changing: Changing, rank: (name: string) => Node, rival: string): Node {
  const sign = steadily(s, changing, [">", "<", ">=", "<="]);
  const [left, right] = steadily(s, changing, [
    [rival, changing.name],
    [rival, changing.name],
    [changing.name, rival],
  ]);
  return operator`${rank(left!)} ${sign} ${rank(right!)}`;
}

/** Each gives the variable's next value, so it serves `reduce` as well as `=`. */
export const NEXT_VALUES: Table<Changing, Step> = {
  replacement: step(
    Reach.Loops,
    assigned(() => true),
    (s, { type }) => around(s.any(type)),
    1.5,
  ),
  nextSum: step(
    Reach.AnyOrder,
    isNumber,
    (s, { name, type }) => {
      const part = s.operand(type);
      return s.random.pick([operator`${name} + ${part}`, operator`${part} + ${name}`, operator`${name} - ${part}`]);
    },
    2,
  ),
  nextExtreme: step(
    Reach.AnyOrder,
    isNumber,
    (s, changing) => {
      const [{ name }, part] = [changing, s.any(changing.type)];
      return code`Math.${steadily(s, changing, ["max", "min"])}(${s.random.chance(0.7) ? code`${name}, ${part}` : code`${part}, ${name}`})`;
    },
    1.5,
  ),
  nextBits: step(
    Reach.AnyOrder,
    isNumber,
    (s, changing) => operator`${changing.name} ${steadily(s, changing, ["|", "&", "^"])} ${s.operand(INTEGER)}`,
    0.5,
  ),
  nextText: step(
    Reach.Loops,
    isText,
    (s, { name }) =>
      s.random.chance(0.6) ? operator`${name} + ${printable(s)}` : code`\`\${${name}},\${${printable(s)}}\``,
    2,
  ),
  nextVerdict: step(
    Reach.Loops,
    assigned(is("boolean")),
    (s, changing) => operator`${changing.name} ${steadily(s, changing, ["||", "&&"])} ${s.any(BOOLEAN)}`,
    2,
  ),
  longerList: step(
    Reach.Loops,
    assigned(is("array")),
    (s, { name, type }) =>
      s.random.chance(0.6) ? code`[...${name}, ${items(s, type)}]` : code`${name}.concat(${s.any(type)})`,
    4,
  ),
  widerRecord: step(
    Reach.Loops,
    assigned(is("record")),
    (s, { name, type }) => operator`{ ...${name}, [${key(s)}]: ${s.any(itemOf(type))} }`,
    4,
  ),
  bestByKey: step(
    Reach.Loops,
    assigned((type) => ["object", "string", "array", "date", "number"].includes(type.kind)),
    (s, changing) => {
      const { name, type, fold } = changing;
      const rival = s.place((place) => place.type.text === type.text && place.text !== name);
      if (!rival || fold?.step) return undefined;
      return operator`${beats(s, changing, rankOf(s, type), rival.text)} ? ${rival.text} : ${name}`;
    },
    2,
  ),
};

const assigning = (next: Production<Changing, Step>): Production<Changing, Step> => ({
  ...next,
  make: (s, changing) => {
    const value = next.make(s, changing);
    return value && operator`${changing.name} = ${value}`;
  },
});

export const STEPS: Table<Changing, Step> = {
  ...Object.fromEntries(Object.entries(NEXT_VALUES).map(([name, next]) => [name, assigning(next)])),
  flag: step(
    Reach.AnyOrder,
    assigned(is("boolean")),
    (s, { name }) => operator`${name} = ${s.random.pick(["true", "true", "false"])}`,
    3,
  ),
  count: step(
    Reach.AnyOrder,
    isNumber,
    (s, { name }) => code`${s.random.pick([`${name}++`, `${name}++`, `++${name}`, `${name}--`])}`,
    2,
  ),
  sum: step(
    Reach.AnyOrder,
    isNumber,
    (s, { name, type }) => operator`${name} ${s.random.pick(["+=", "+=", "-="])} ${s.operand(type)}`,
    3,
  ),
  bitMask: step(
    Reach.AnyOrder,
    isNumber,
    (s, changing) => operator`${changing.name} ${steadily(s, changing, ["|=", "&=", "^="])} ${s.operand(INTEGER)}`,
  ),
  scale: step(
    Reach.Once,
    isNumber,
    (s, { name, type }) =>
      operator`${name} ${s.random.pick(["*=", "%=", "<<=", ...(type === INTEGER ? [] : ["/="])])} ${s.operand(type)}`,
  ),
  keepExtreme: step(Reach.AnyOrder, isNumber, (s, changing) => {
    const part = candidate(s, changing.type);
    return {
      ...operator`${changing.name} = ${part}`,
      guard: operator`${part} ${steadily(s, changing, [">", "<", ">=", "<="])} ${changing.name}`,
    };
  }),
  keepBest: step(
    Reach.Loops,
    assigned((type) => ["object", "string", "array", "date"].includes(type.kind)),
    (s, changing) => {
      const { name, type, fold } = changing;
      const rival = s.place((place) => place.type.text === type.text && place.text !== name);
      if (!rival || fold?.step) return undefined;
      return { ...operator`${name} = ${rival.text}`, guard: beats(s, changing, rankOf(s, type), rival.text) };
    },
    2,
  ),
  appendText: step(Reach.Loops, isText, (s, { name }) => operator`${name} += ${printable(s)}`, 4),
  logicalAssignment: step(
    Reach.Loops,
    assigned(canBeFalsy),
    (s, changing) => operator`${changing.name} ${steadily(s, changing, ["||=", "&&="])} ${s.any(changing.type)}`,
  ),
  fillIn: step(
    Reach.Loops,
    assigned((type) => membersOf(type).some(isNullish)),
    (s, { name, type }) => operator`${name} ??= ${s.any(type)}`,
    4,
  ),

  push: step(Reach.Loops, isFreshList, (s, { name, type }) => code`${name}.push(${items(s, type)})`, 4),
  pushIfNew: step(
    Reach.Loops,
    fresh((type) => type.kind === "array" && isPrimitive(type.item)),
    (s, { name, type }) => {
      const item = candidate(s, itemOf(type));
      return { ...code`${name}.push(${item})`, guard: operator`!${name}.includes(${item})` };
    },
  ),
  unshift: step(Reach.Once, isFreshList, (s, { name, type }) => code`${name}.unshift(${items(s, type)})`),
  shorten: step(Reach.Once, isFreshList, (s, { name }) => code`${name}.${s.random.pick(["pop", "shift"])}()`, 1.5),
  reverseInPlace: step(Reach.Once, isFreshList, (_, { name }) => code`${name}.reverse()`),
  sortInPlace: step(Reach.Once, isFreshList, (s, { name, type }) => {
    if (itemOf(type) === STRING && s.random.chance(0.6)) return code`${name}.sort()`;
    const rank = rankOf(s, itemOf(type));
    return code`${name}.sort((a, b) => ${rank("a")} - ${rank("b")})`;
  }),
  setKey: step(
    Reach.Loops,
    fresh(is("record")),
    (s, { name, type }) => operator`${name}[${key(s)}] = ${s.any(itemOf(type))}`,
    3,
  ),
  deleteKey: step(Reach.Once, fresh(is("record")), (s, { name }) => operator`delete ${name}[${key(s)}]`, 2),
  setField: step(Reach.Loops, fresh(is("object")), (s, { name, type, fold }) => {
    const field = s.random.pick((type as TypeOf<"object">).fields);
    const target = name + accessText(field.name);
    if (!fold && isOptional(field.type) && s.random.chance(0.4)) return operator`delete ${target}`;
    const adds = !fold && (field.type === STRING || field.type === INTEGER) && s.random.chance(0.5);
    return operator`${target} ${adds ? "+=" : "="} ${s.operand(field.type)}`;
  }),
  addMember: step(Reach.Loops, fresh(is("set")), (s, { name, type }) => code`${name}.add(${s.any(itemOf(type))})`, 2),
  setEntry: step(
    Reach.Loops,
    fresh(is("map")),
    (s, { name, type }) => code`${name}.set(${s.any(keyOf(type as Collection))}, ${s.any(itemOf(type))})`,
    2,
  ),
  deleteMember: step(
    Reach.Once,
    fresh(isCollection),
    (s, { name, type }) => code`${name}.delete(${s.any(keyOf(type as Collection))})`,
    1.5,
  ),
};
