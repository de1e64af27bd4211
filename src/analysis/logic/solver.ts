import { relationKey } from "../../model/catalog.js";
import { type Cube, NEVER, TooHard } from "./bdd.js";
import { type FactKind, type Formulas, type Goal, goalKey } from "./formulas.js";
import type { Inclusion } from "./inclusion.js";

/** The facts on one resource. A userset or link leads on to a resource of its own. */
export type Sketch = readonly { readonly fact: FactKind; readonly target?: Sketch }[];

export type Outcome = Sketch | "impossible" | "undecided";

interface Query {
  readonly key: string;
  readonly wanted: Goal;
  readonly unwanted: readonly Goal[];
}

const MOST_STEPS = 4000;

/**
 * Looks, among all possible facts, for a resource where one goal holds and others do not. It picks facts for that
 * resource, then asks the same of each resource that they lead to: a tableau, as for modal logic.
 */
export class Solver {
  readonly #known = new Map<string, Outcome>();
  readonly #stack: Query[] = [];
  #steps = 0;
  /** The shallowest open query that the current result has assumed to be impossible. */
  #assumed = Infinity;

  formulas: Formulas;

  constructor(
    private readonly newFormulas: () => Formulas,
    private readonly isIncluded?: Inclusion,
  ) {
    this.formulas = newFormulas();
  }

  find(wanted: Goal, unwanted: readonly Goal[]): Outcome {
    this.#steps = this.#stack.length = 0;
    // What earlier questions left behind must not make this one too hard.
    if (this.formulas.diagrams.isCrowded) this.formulas = this.newFormulas();
    try {
      return this.#solve(wanted, unwanted);
    } catch (failure) {
      if (failure instanceof TooHard || failure instanceof RangeError) return "undecided";
      throw failure;
    }
  }

  #solve(wanted: Goal, unwanted: readonly Goal[]): Outcome {
    if (unwanted.some((other) => this.#implies(wanted, other))) return "impossible";
    const key = [goalKey(wanted), ...unwanted.map(goalKey).sort()].join("\n");
    const known = this.#known.get(key);
    if (known) return known;
    const earlier = this.#stack.findIndex((query) => query.key === key);
    if (earlier >= 0) {
      this.#assumed = Math.min(this.#assumed, earlier);
      return this.#isInductive(this.#stack.slice(earlier)) ? "impossible" : "undecided";
    }

    const [outer, depth] = [this.#assumed, this.#stack.push({ key, wanted, unwanted }) - 1];
    this.#assumed = Infinity;
    const outcome = this.#search(wanted, unwanted);
    this.#stack.pop();
    if (this.#assumed >= depth || typeof outcome !== "string") this.#known.set(key, outcome);
    this.#assumed = Math.min(outer, this.#assumed >= depth ? Infinity : this.#assumed);
    return outcome;
  }

  #implies(goal: Goal, other: Goal): boolean {
    const isSame =
      goal.name === other.name &&
      (goal.version === other.version || this.isIncluded?.(goal.version, relationKey(goal.type, goal.name)));
    return isSame === true && (goal.sure || !other.sure);
  }

  /**
   * A query that leads back to itself may be taken as impossible there, since the resource with the shortest proof
   * would then lead to one with a shorter. That holds only while each step is a step of that one proof.
   */
  #isInductive(cycle: readonly Query[]): boolean {
    const { version } = cycle[0]!.wanted;
    const keyOf = ({ type, name }: Goal): string => relationKey(type, name);
    return cycle.every(
      ({ wanted, unwanted }) =>
        wanted.version === version &&
        !unwanted.some((other) => other.version === version && version.dependsOn(keyOf(other), keyOf(wanted))),
    );
  }

  #search(wanted: Goal, unwanted: readonly Goal[]): Outcome {
    const { diagrams, atoms } = this.formulas;
    const required = diagrams.and([
      this.formulas.of(wanted),
      ...unwanted.map((goal) => diagrams.not(this.formulas.of(goal))),
    ]);
    let verdict: Outcome = "impossible";
    for (let remaining = required; remaining !== NEVER;) {
      if (++this.#steps > MOST_STEPS) throw new TooHard();
      const cube = diagrams.cheapest(remaining, (variable) =>
        atoms.get(variable)!.goal ? 2.5 : atoms.get(variable)!.fact ? 1 : 0.01,
      );
      for (const [variable, value] of [...cube])
        if (cube.delete(variable) && !diagrams.follows(cube, required)) cube.set(variable, value);
      const result = this.#realise(cube);
      if (!("lemma" in result)) return result;
      if (result.outcome === "undecided") verdict = "undecided";
      remaining = diagrams.and([remaining, result.lemma]);
    }
    return verdict;
  }

  /** The facts that make the cube true, or a formula that rules out the part of it that none can. */
  #realise(cube: Cube): Sketch | { lemma: number; outcome: Outcome } {
    const { diagrams, atoms } = this.formulas;
    const sketch: Sketch[number][] = [];
    for (const [variable, value] of cube) {
      const { fact, goal } = atoms.get(variable)!;
      if (!value || !fact) continue;
      const denied = [...cube.keys()].filter(
        (other) => !cube.get(other) && atoms.get(other)!.goal && atoms.get(other)!.fact!.key === fact.key,
      );
      const target =
        goal &&
        this.#solve(
          goal,
          denied.map((other) => atoms.get(other)!.goal!),
        );
      if (typeof target === "string") {
        return {
          outcome: target,
          lemma: diagrams.or([
            diagrams.not(diagrams.variable(variable)),
            ...denied.map((other) => diagrams.variable(other)),
          ]),
        };
      }
      sketch.push({ fact, target });
    }
    return sketch;
  }
}
