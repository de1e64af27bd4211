import type { Random } from "../../support/random.js";
import { passedThrough } from "../productions/functions.js";
import { BLOCKS, EXPRESSIONS, LEAVES } from "../productions/index.js";
import type { Table } from "../productions/production.js";
import { ENDINGS, type Exits } from "../productions/statements.js";
import type { Changing } from "../productions/steps.js";
import { type Callable, type Draft, GIVEN_UP } from "./draft.js";
import { type Place, type Supply, withFields } from "./places.js";
import { weighted } from "./pools.js";
import { randomType } from "./random-type.js";
import { Fit, type Node, type Origin, placesNarrowedBy } from "./tree.js";
import { isPrimitive, type Type } from "./types.js";

interface State {
  /** How many more levels may nest. */
  readonly depth: number;
  /** The least fit that the expression being made must have. */
  readonly need: Fit;
  readonly supply: Supply | undefined;
  readonly locals: readonly Place[];
  readonly functions: readonly Callable[];
  /** Names that now stand for something nearer than the supply or the top level. */
  readonly shadowed: readonly string[];
  /** Places that some test may have narrowed, we do not know to what. */
  readonly tested: readonly string[];
  /** The variables that a statement here may change. */
  readonly changing: readonly Changing[];
  /** In a callback, a local function or a loop, any of which may run more than once. */
  readonly repeats: boolean;
  /** In a top-level constant, which can read nothing. */
  readonly isConstant: boolean;
}

const EMPTY: State = {
  depth: 0,
  need: Fit.Loose,
  locals: [],
  functions: [],
  shadowed: [],
  tested: [],
  changing: [],
  supply: undefined,
  repeats: false,
  isConstant: false,
};

/** How much likelier the wanted production is. A program that turns out not to use it is thrown away. */
const FAVOUR = 100;

const entries = new WeakMap<object, unknown>();

function entriesOf<Item>(table: Readonly<Record<string, Item>>): [string, Item][] {
  if (!entries.has(table)) entries.set(table, Object.entries(table));
  return entries.get(table) as [string, Item][];
}

/** One point in a program: what can be read there, and the means to make more code. It never changes. */
export class Scope {
  readonly random: Random;
  readonly state: State;

  constructor(
    readonly draft: Draft,
    state: Partial<State>,
    base = EMPTY,
  ) {
    this.random = draft.random;
    this.state = Object.assign({ ...base }, state);
  }

  with(changes: Partial<State>): Scope {
    return new Scope(this.draft, changes, this.state);
  }

  /** The top level of the file, at this depth. */
  outside(state: Partial<State> = {}): Scope {
    return new Scope(this.draft, { depth: this.state.depth, ...state });
  }

  any(type: Type): Node {
    return this.#expression(type, Fit.Loose);
  }

  operand(type: Type): Node {
    return this.#expression(type, Fit.Operand);
  }

  wide(type: Type): Node {
    return this.#expression(type, Fit.Wide);
  }

  exact(type: Type): Node {
    return this.#expression(type, Fit.Exact);
  }

  /** For a part whose fit becomes that of the whole. */
  alike(type: Type): Node {
    return this.#expression(type, this.state.need);
  }

  #expression(type: Type, need: Fit): Node {
    const { depth } = this.state;
    const inner = this.with({ need, depth: depth - (this.random.chance(0.25) ? 2 : 1) });
    const node = inner.choose(depth > 0 ? EXPRESSIONS : LEAVES, type, { type });
    return node.fit >= need ? node : passedThrough(this, node, type);
  }

  statements(exits: Exits): Node {
    return this.choose(this.state.depth > 0 ? BLOCKS : ENDINGS, exits, { type: exits.returns, isStatements: true });
  }

  /** Tries a table's productions by weight, until one has something to give. */
  choose<Wanted, Made extends Node>(table: Table<Wanted, Made>, wanted: Wanted, origin: Partial<Origin> = {}): Made {
    const { draft } = this;
    draft.spend();
    let open = entriesOf(table).filter(([, { lies, suits }]) => (!lies || draft.mayLie) && suits(wanted, this));
    while (open.length > 0) {
      const chosen = weighted(this.random, open, ([name, { weight }]) => weight * (name === draft.wanted ? FAVOUR : 1));
      const [production, { make, lies }] = chosen;
      if (production === draft.wanted) draft.wanted = undefined;
      const made = make(this, wanted);
      if (made) return Object.assign({}, made, { origin: { production, lies, scope: this, ...origin } });
      open = open.filter((other) => other !== chosen);
    }
    throw GIVEN_UP;
  }

  get places(): Place[] {
    const { supply, locals, shadowed, tested } = this.state;
    const supplied = supply?.places.filter(({ root }) => !shadowed.includes(root)) ?? [];
    const latest = new Map([...supplied, ...locals].map((place) => [place.text, place]));
    return [...latest.values()].map((place) => (tested.includes(place.text) ? blurred(place) : place));
  }

  get callables(): Callable[] {
    const { functions, shadowed } = this.state;
    return [...this.draft.functions.filter(({ name }) => !shadowed.includes(name)), ...functions];
  }

  /** A place that passes the test. The nearest are the likeliest, so that what is declared gets used. */
  place(test: (place: Place) => boolean): Place | undefined {
    const near = this.state.locals.map(({ text }) => text);
    return weighted(this.random, this.places.filter(test), ({ text }) => 1 + 3 * (near.lastIndexOf(text) + 1));
  }

  /** A new field of the input, or a new parameter. */
  supplied(type: Type): Place | undefined {
    const { supply, shadowed } = this.state;
    return shadowed.includes(supply?.path[0] ?? "") ? undefined : supply?.add(type);
  }

  /** A new field of the input, of a type that most code could not use, and which is therefore kept out of sight. */
  reserved(type: Type): Place | undefined {
    const { supply, shadowed } = this.state;
    return supply?.isInput && !shadowed.includes(supply.path[0] ?? "") ? supply.reserve(type) : undefined;
  }

  /** A type that passes the test: often that of something in sight. */
  someType(test: (type: Type) => boolean = () => true, make: (draft: Draft) => Type = randomType): Type {
    const known = this.random.chance(0.6) ? this.place(({ type }) => test(type))?.type : undefined;
    if (known) return known;
    for (;;) {
      const type = make(this.draft);
      if (test(type)) return type;
    }
  }

  hiding(...names: string[]): Scope {
    const { locals, functions, shadowed, tested, changing } = this.state;
    return this.with({
      changing: changing.filter(({ name }) => !names.includes(name)),
      locals: locals.filter(({ root }) => !names.includes(root)),
      functions: functions.filter(({ name }) => !names.includes(name)),
      shadowed: [...shadowed, ...names],
      tested: tested.filter((text) => !names.includes(text.split(/[.[]/)[0]!)),
    });
  }

  declaring(...places: Place[]): Scope {
    const inner = this.hiding(...places.map(({ root }) => root));
    return inner.with({ locals: [...inner.state.locals, ...places.flatMap(withFields)] });
  }

  /** Where a test has proved that the place has this type. */
  proving(place: Place, type: Type, fit = Fit.Exact): Scope {
    const provedOf = place.text === place.root ? "variable" : "field";
    return this.with({ locals: [...this.state.locals, ...withFields({ ...place, type, fit, provedOf })] });
  }

  after(...tests: Node[]): Scope {
    return this.with({ tested: [...this.state.tested, ...tests.flatMap(placesNarrowedBy)] });
  }

  inClosure(isHoisted = false): Scope {
    const isKept = ({ provedOf }: Place) => !provedOf || (provedOf === "variable" && !isHoisted);
    return this.with({ locals: this.state.locals.filter(isKept), changing: [], repeats: true });
  }
}

function blurred(place: Place): Place {
  const { type } = place;
  if (type.kind === "string" || type.kind === "number") return { ...place, fit: Math.min(place.fit, Fit.Operand) };
  return type.kind === "union" || type.kind === "unknown" || isPrimitive(type) ? { ...place, fit: Fit.Loose } : place;
}
