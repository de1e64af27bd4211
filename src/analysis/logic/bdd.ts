/** A boolean function, as a node of a `Diagrams`. Equal functions are equal numbers. */
export type Formula = number;

export const NEVER: Formula = 0;
export const ALWAYS: Formula = 1;

/** Some variables with their values. */
export type Cube = Map<number, boolean>;

export class TooHard extends Error {}

const MOST_NODES = 1_000_000;

/** Reduced ordered binary decision diagrams. Newer variables go on top, so a long `or` grows by one node a term. */
export class Diagrams {
  readonly #nodes: (readonly [variable: number, low: Formula, high: Formula])[] = [
    [-1, 0, 0],
    [-1, 1, 1],
  ];
  readonly #unique = new Map<string, Formula>();
  readonly #choices = new Map<string, Formula>();

  get isCrowded(): boolean {
    return this.#choices.size > MOST_NODES / 4;
  }

  variable(variable: number): Formula {
    return this.#node(variable, NEVER, ALWAYS);
  }

  not(formula: Formula): Formula {
    return this.#choose(formula, NEVER, ALWAYS);
  }

  and(formulas: readonly Formula[]): Formula {
    return formulas.reduce((left, right) => this.#choose(right, left, NEVER), ALWAYS);
  }

  or(formulas: readonly Formula[]): Formula {
    return this.#oldestFirst(formulas).reduce((left, right) => this.#choose(right, ALWAYS, left), NEVER);
  }

  /** The way to make the formula true whose true variables cost least. */
  cheapest(formula: Formula, costOf: (variable: number) => number): Cube {
    const costs = new Map([
      [NEVER, Infinity],
      [ALWAYS, 0],
    ]);
    const cost = (node: Formula): number => {
      const [variable, low, high] = this.#nodes[node]!;
      if (!costs.has(node)) costs.set(node, Math.min(cost(low), cost(high) + costOf(variable)));
      return costs.get(node)!;
    };
    const cube: Cube = new Map();
    for (let node = formula; node !== ALWAYS;) {
      const [variable, low, high] = this.#nodes[node]!;
      const isTrue = cost(high) + costOf(variable) < cost(low);
      cube.set(variable, isTrue);
      node = isTrue ? high : low;
    }
    return cube;
  }

  /** Whether the formula is true whatever the variables outside the cube are. */
  follows(cube: Cube, formula: Formula, seen = new Set<Formula>()): boolean {
    if (formula <= ALWAYS || seen.has(formula)) return formula !== NEVER;
    seen.add(formula);
    const [variable, low, high] = this.#nodes[formula]!;
    const value = cube.get(variable);
    return (value === true || this.follows(cube, low, seen)) && (value === false || this.follows(cube, high, seen));
  }

  /** In this order each term goes on top of those before it, and none of them is built again. */
  #oldestFirst(formulas: readonly Formula[]): Formula[] {
    return formulas.toSorted((left, right) => this.#nodes[left]![0] - this.#nodes[right]![0]);
  }

  #node(variable: number, low: Formula, high: Formula): Formula {
    if (low === high) return low;
    const key = `${variable},${low},${high}`;
    if (!this.#unique.has(key)) this.#unique.set(key, this.#nodes.push([variable, low, high]) - 1);
    return this.#unique.get(key)!;
  }

  #choose(test: Formula, then: Formula, otherwise: Formula): Formula {
    if (test <= ALWAYS) return test === ALWAYS ? then : otherwise;
    if (then === otherwise) return then;
    if (then === ALWAYS && otherwise === NEVER) return test;
    const key = `${test},${then},${otherwise}`;
    let result = this.#choices.get(key);
    if (result === undefined) {
      if (this.#choices.size > MOST_NODES) throw new TooHard();
      const top = Math.max(this.#nodes[test]![0], this.#nodes[then]![0], this.#nodes[otherwise]![0]);
      const side = (branch: 1 | 2): Formula => {
        const at = (node: Formula): Formula => (this.#nodes[node]![0] === top ? this.#nodes[node]![branch] : node);
        return this.#choose(at(test), at(then), at(otherwise));
      };
      this.#choices.set(key, (result = this.#node(top, side(1), side(2))));
    }
    return result;
  }
}
