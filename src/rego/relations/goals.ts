import { append, type Catalog, relationKey } from "../../model/catalog.js";
import { components, reach } from "../../model/graph.js";
import { label, relationOfLabel } from "../../model/layout.js";
import { holdersOf, isStandIn } from "../../model/model.js";
import { catalogueKeys, shareMeanings } from "./alike.js";
import { type Goal, TypePlan } from "./plan.js";
import { sizeOf, splitThrough } from "./shapes.js";

/** Every goal of a Model, and what follows from how they lead to each other. */
export class Goals {
  readonly plans: ReadonlyMap<string, TypePlan>;
  readonly all: readonly Goal[];
  readonly hasExcept: boolean;
  /** The permissions that are rows of a catalogue. */
  readonly keys = new Set<Goal>();
  /** The most steps from one goal to another. Infinite with recursion. */
  readonly depth: number;
  /** The most `except`s that one answer can pass through. */
  readonly exceptDepth: number;
  readonly #typeOf = new Map<Goal, string>();
  readonly #usersets = new Map<string, Goal[]>();

  constructor(private readonly catalog: Catalog) {
    this.plans = new Map([...catalog.types.keys()].map((type) => [type, new TypePlan(catalog, type)]));
    for (const { type, goals } of this.plans.values()) for (const goal of goals.values()) this.#typeOf.set(goal, type);
    this.all = [...this.#typeOf.keys()];
    this.hasExcept = this.all.some(({ gate }) => gate?.except.length);
    for (const goal of this.all) this.#shortenLinks(goal);
    for (const goal of this.all) goal.gate?.all.sort((a, b) => this.#breadth(goal, a) - this.#breadth(goal, b));

    this.#keepStrayNames();
    for (const { goals } of this.plans.values()) {
      for (const key of catalogueKeys(goals.values())) this.keys.add(key);
      shareMeanings([...goals.values()].filter((goal) => !this.keys.has(goal)));
    }

    // Last, since the library has only as many steps as these say.
    const needed = new Map(this.all.map((goal) => [goal, this.#needs(goal)]));
    const next = (goal: Goal): Goal[] => [...needed.get(goal)!, ...this.#excepted(goal)];
    const [depths, exceptDepths] = [new Map<Goal, number>(), new Map<Goal, number>()];
    for (const members of components(this.all, next)) {
      // A member has no depth yet, so meeting one is recursion.
      const onward = members.flatMap(next).map((goal) => 1 + (depths.get(goal) ?? Infinity));
      // An intersection is a step, even with nothing but conditions in it.
      const depth = most([...onward, Number(members.some(({ gate }) => gate))]);
      const exceptDepth = most([
        ...members.flatMap((goal) => needed.get(goal)!).map((goal) => exceptDepths.get(goal) ?? 0),
        ...members.flatMap((goal) => this.#excepted(goal)).map((goal) => 1 + exceptDepths.get(goal)!),
      ]);
      for (const goal of members) depths.set(goal, depth);
      for (const goal of members) exceptDepths.set(goal, exceptDepth);
    }
    [this.depth, this.exceptDepth] = [most(depths.values()), most(exceptDepths.values())];
  }

  /** Only an `except` gives strays a meaning. Past a stray, the library knows the name of the goal that it has reached. */
  #keepStrayNames(): void {
    const excepted = this.all.flatMap((goal) => this.#excepted(goal));
    const against = reach(excepted, (goal) => [...this.#needs(goal), ...this.#excepted(goal)]);
    for (const goal of this.all) {
      const own = goal.relation?.kind === "permission" && !against.has(goal) ? goal.name : undefined;
      goal.ways = { ...goal.ways, also: this.hasExcept ? (goal.ways.also ?? []).filter((name) => name !== own) : [] };
    }
  }

  #beside(goal: Goal, names: readonly string[] = []): Goal[] {
    const { goals } = this.plans.get(this.#typeOf.get(goal)!)!;
    return names.map((name) => goals.get(name)!);
  }

  #excepted(goal: Goal): Goal[] {
    return this.#beside(goal, goal.gate?.except);
  }

  #needs(goal: Goal): Goal[] {
    const type = this.#typeOf.get(goal)!;
    const { roles = [], custom = [], through = [], relations } = goal.ways;
    const found = new Set(this.#beside(goal, goal.gate?.all ?? relations));
    for (const mark of custom.length > 0 ? [...roles, ""] : roles)
      for (const target of this.#usersetsOf(type, mark)) found.add(target);
    for (const [mark, name] of through.map(splitThrough))
      for (const plan of this.#targets(type, mark)) if (plan.goals.has(name)) found.add(plan.goals.get(name)!);
    return [...found];
  }

  /** With no label, those of custom roles. */
  #usersetsOf(type: string, mark: string): Goal[] {
    const key = relationKey(type, mark);
    if (!this.#usersets.has(key)) {
      const role = mark
        ? this.catalog.relation(type, relationOfLabel(mark))
        : this.catalog.relations(type).find(isStandIn);
      const usersets = holdersOf(role!).filter(({ relation }) => relation !== undefined);
      this.#usersets.set(
        key,
        usersets.map((holder) => this.plans.get(holder.type)!.goals.get(holder.relation!)!),
      );
    }
    return this.#usersets.get(key)!;
  }

  #targets(type: string, mark: string): TypePlan[] {
    return holdersOf(this.catalog.relation(type, relationOfLabel(mark))!).map((holder) => this.plans.get(holder.type)!);
  }

  /** Where roles are inherited through a link, a key would ask the parent for each of its roles. It need only ask for itself. */
  #shortenLinks(goal: Goal): void {
    const { through = [] } = goal.ways;
    if (through.length < 2) return;
    const byLink = new Map<string, string[]>();
    for (const [mark, name] of through.map(splitThrough)) append(byLink, mark, name);
    const shortened = [...byLink].flatMap(([mark, names]) => {
      const isPlain = mark === label(relationOfLabel(mark));
      // A stray link may lead to any type.
      const plans = this.hasExcept ? [...this.plans.values()] : this.#targets(this.#typeOf.get(goal)!, mark);
      const has = (plan: TypePlan): boolean => [goal.name, ...names].some((name) => plan.goals.has(name));
      return (isPlain ? withoutCovered(goal.name, names, plans.filter(has)) : names).map((name) => mark + name);
    });
    goal.ways = { ...goal.ways, through: shortened };
  }

  /**
   * A list starts from an intersection's first part, so this guesses at how many resources one subject holds a part on:
   * few by a role, more by a link or a wildcard, all by a condition.
   */
  #breadth(owner: Goal, name: string): number {
    const local = reach(this.#beside(owner, [name]), (goal) =>
      this.#beside(goal, goal.gate?.all ?? goal.ways.relations),
    );
    return most(
      [...local.keys()].map(({ gate, ways: { conditions, everyone, through, links } }) =>
        conditions?.length || gate?.all.length === 0
          ? 3
          : everyone?.length
            ? 2
            : through?.length || links?.length
              ? 1
              : 0,
      ),
    );
  }
}

/** Leaves out the names that `own` covers on each of these types. `own` joins them only if it means nothing more. */
function withoutCovered(own: string, names: readonly string[], plans: readonly TypePlan[]): readonly string[] {
  const asked = new Set(names);
  const meansNoMore = ({ written }: TypePlan): boolean => {
    const { relations = [], also = [], ...others } = written.get(own) ?? { roles: [own] };
    return sizeOf(others) === 0 && also.every((name) => name === own) && relations.every((name) => asked.has(name));
  };
  const others = names.filter((name) => name !== own && !plans.every(({ covered }) => covered.get(own)?.has(name)));
  return asked.has(own) || (others.length < names.length - 1 && plans.every(meansNoMore)) ? [own, ...others] : names;
}

function most(numbers: Iterable<number>): number {
  let found = 0;
  for (const number of numbers) found = Math.max(found, number);
  return found;
}
