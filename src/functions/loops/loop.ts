/**
 * A loop, with no fold. Each round is worked out alone, in a draft that knows nothing of the variables that the loop
 * builds up, and tells whether it ends the loop and what it adds to each. Where a way out depends on those variables,
 * the draft leaves it out, and the rounds are run again with the values that the draft gave.
 */

import { ts } from "ts-morph";
import type { Code } from "../../model/code.js";
import { alwaysJumps, destinationOf, type Exits, type Jump, jumpsOutOf, type Next } from "../jumps.js";
import { mentions } from "../likeness.js";
import { builtin, choose, list, literal, type Scope, UNDEFINED, type Unknown, variable } from "../scope.js";
import { assign, packed, unpacked, type Variable } from "../variables.js";
import { FOLDS, grown } from "./folds.js";
import { fixedResult, ignoresOrder, refuseOrder } from "./order.js";
import { Tally } from "./tally.js";

export interface Loop {
  readonly node: ts.Node;
  readonly items: Code;
  /** They are an object's keys or values, whose order Rego has lost. */
  readonly isUnordered: boolean;
  /** Those from before the loop that it changes. */
  readonly variables: readonly Variable[];
  /** Those that end it. */
  readonly jumps: readonly Jump[];
  round(item: Code, exits: Exits): Code;
}

type Round = (...args: Code[]) => Code;

export function compileLoop(scope: Scope, loop: Loop, exits: Exits): Code {
  return scope.bind(loop.items, "items", (items) => new LoopCompiler(scope, loop, exits).compile(items));
}

/** A round gives the number of its way out, then what it returns, then something for each variable: each only if needed. */
class LoopCompiler {
  /** One jump for each place that they lead to. */
  readonly #ways: Jump[];
  readonly #fixedResult: Code | undefined;
  readonly #firstVariable: number;
  readonly #size: number;
  readonly #tallies: Tally[];

  constructor(
    private readonly scope: Scope,
    private readonly loop: Loop,
    private readonly exits: Exits,
  ) {
    this.#ways = loop.jumps.filter((jump) => loop.jumps.find((first) => leadAlike(first, jump)) === jump);
    this.#fixedResult = fixedResult(scope, loop.jumps);
    this.#firstVariable = this.#ways.length === 0 ? 0 : this.#fixedResult ? 1 : 2;
    this.#size = this.#firstVariable + loop.variables.length;
    this.#tallies = loop.variables.map((one) => new Tally(scope, loop.node, one));
  }

  compile(items: Code): Code {
    const { scope, loop } = this;
    const item = scope.names.fresh("item");
    const unknown: Unknown = { name: scope.names.fresh("unknown"), isNeeded: false };
    const draft = this.#draft(variable(item), unknown);
    const general = this.#tallies.find(({ fold }) => !fold);
    if (general || mentions(draft, unknown.name)) {
      const names = (general ? [general] : this.#tallies).map((tally) => tally.variable.name.getText());
      scope.refuse(
        loop.node,
        `Each round of this loop depends on what the earlier ones made of ${names.join(" or ")}, and Rego has no such fold.`,
        "Build it with one of +=, push, Math.max or a flag, and read it only after the loop or to end it. For a total by key, filter the list for each key.",
      );
      return this.exits.next();
    }
    if (loop.isUnordered && (unknown.isNeeded || !ignoresOrder(scope, loop, this.#tallies))) {
      refuseOrder(scope, loop.node);
      return this.exits.next();
    }
    if (this.#size === 1 && this.#ways.length === 1 && !loop.isUnordered) {
      const ends: Code = { kind: "each", method: "some", list: items, item, body: draft };
      return scope.bind(ends, "ended", (way) => this.#leave(way, UNDEFINED));
    }
    const round = scope.hoist(loop.node, "Round", [item], draft);
    return this.#run(items, round, (outcomes) =>
      unknown.isNeeded ? this.#again(items, outcomes) : this.#finish(outcomes),
    );
  }

  #draft(item: Code, unknown: Unknown): Code {
    const { scope, loop } = this;
    const { variables } = loop;
    const logs = variables.map(({ name }) => name);
    const isUnknown = (code: Code): boolean => mentions(code, unknown.name);
    const exits = this.#exits(logs);
    const drafting: Exits = {
      ...exits,
      jump: (jump, value) => {
        if (!isUnknown(value)) return exits.jump(jump, value);
        unknown.isNeeded = true;
        return exits.jump(jump, UNDEFINED);
      },
      leavesOut: (test, branch) => {
        const endsLoop = alwaysJumps(branch) && jumpsOutOf(branch).every((jump) => loop.jumps.includes(jump));
        return isUnknown(test) && endsLoop && (unknown.isNeeded = true);
      },
    };
    const values = [...variables.map(() => variable(unknown.name)), ...logs.map(() => list())];
    return scope.tallying(variables, this.#tallies, () =>
      scope.notKnowing(unknown, () =>
        scope.declareAll([...variables, ...logs], values, () => loop.round(item, drafting)),
      ),
    );
  }

  #exits(states: readonly ts.Node[]): Exits {
    const outcome = (way: number, value: Code): Code => {
      const head = [literal(this.#ways.length === 1 ? way > 0 : way), value].slice(0, this.#firstVariable);
      return packed([...head, ...states.map((state) => this.scope.lookUp(state)!)]);
    };
    return {
      next: () => outcome(0, UNDEFINED),
      jump: (jump, value) => outcome(this.#ways.findIndex((way) => leadAlike(way, jump)) + 1, value),
    };
  }

  /** Gives `use` the outcome of each round that JavaScript would have run. */
  #run(items: Code, round: Round, use: (outcomes: Code) => Code): Code {
    const { scope, loop } = this;
    const all = (ran: Code): Code => scope.each("map", ran, (item) => round(item));
    // In no known order JavaScript could stop anywhere, so every round must have an answer.
    if (this.#ways.length === 0 || loop.isUnordered) return this.#endOf(all(items), use);
    return scope.bind(all(this.#upToEnd(items, round)), "rounds", use);
  }

  /** Gives `use` the outcomes as far as the first that ends the loop. */
  #endOf(outcomes: Code, use: (ran: Code) => Code): Code {
    const { scope } = this;
    return scope.bind(outcomes, "rounds", (all) =>
      this.#ways.length === 0
        ? use(all)
        : scope.bind(
            this.#upToEnd(all, (one) => one),
            "rounds",
            use,
          ),
    );
  }

  #upToEnd(items: Code, round: Round): Code {
    return builtin(
      "upTo",
      items,
      this.scope.each("findIndex", items, (item) => this.#part(round(item), 0)),
    );
  }

  #part(outcome: Code, position: number): Code {
    return unpacked(outcome, position, this.#size);
  }

  /** What each of these rounds of the draft added to a variable. */
  #logs(outcomes: Code, position: number): Code {
    return this.#size === 1
      ? outcomes
      : this.scope.each("map", outcomes, (one) => this.#part(one, this.#firstVariable + position));
  }

  #valueAfter(outcomes: Code, position: number): Code {
    const { scope, loop } = this;
    const { variable: built, fold } = this.#tallies[position]!;
    const [start, parts] = [scope.lookUp(built)!, builtin("flat", this.#logs(outcomes, position))];
    // Fractions add up differently in another order.
    if (loop.isUnordered && fold === FOLDS.sum) return builtin("wholeSum", start, parts);
    // Which of several values settles && or || is then not known.
    const isLogical = loop.isUnordered && (fold === FOLDS.and || fold === FOLDS.or);
    const flag = (part: Code): Code =>
      choose(loop.node, builtin("isKind", part, literal("boolean")), part, builtin("required", UNDEFINED));
    return grown(scope, fold!, start, isLogical ? scope.each("map", parts, flag) : parts);
  }

  /** Gives `use` the way to a variable's value at the start of any round. */
  #stages(outcomes: Code, position: number, use: (before: Round) => Code): Code {
    const { scope } = this;
    const { variable: built, fold } = this.#tallies[position]!;
    const start = scope.lookUp(built)!;
    const at = (all: Code, place: Code): Code => builtin("required", builtin("get", all, place));
    return scope.bind(this.#logs(outcomes, position), "logs", (logs) => {
      const sizes = scope.each("map", logs, (log) => builtin("length", log));
      const parts = builtin("flat", logs);
      return scope.bind(builtin("subtotals", literal(0), sizes), "ends", (ends) =>
        fold === FOLDS.sum
          ? scope.bind(builtin("subtotals", start, parts), "totals", (totals) =>
              use((round) => at(totals, at(ends, round))),
            )
          : scope.bind(parts, "parts", (all) =>
              use((round) => fold!.combine(scope, start, builtin("slice", all, literal(0), at(ends, round)))),
            ),
      );
    });
  }

  #finish(outcomes: Code): Code {
    return this.#assignAll(
      (position) => this.#valueAfter(outcomes, position),
      () => (this.#ways.length === 0 ? this.exits.next() : this.#leaveAfter(builtin("at", outcomes, literal(-1)))),
    );
  }

  /** Runs the rounds as they are written, each on the values that the draft's earlier rounds give. */
  #again(items: Code, outcomes: Code): Code {
    const { scope, loop } = this;
    const { variables } = loop;
    const params = ["item", ...variables.map(({ name }) => name.getText())].map((wish) => scope.names.fresh(wish));
    const [item, ...values] = params.map(variable);
    const body = scope.tallying(variables, [], () =>
      scope.declareAll(variables, values, () => loop.round(item!, this.#exits(variables))),
    );
    const written = scope.hoist(loop.node, "Round", params, body);
    const rerun = (stages: readonly Round[]): Code => {
      if (stages.length < variables.length)
        return this.#stages(outcomes, stages.length, (stage) => rerun([...stages, stage]));
      const drafted = builtin("slice", items, literal(0), builtin("length", outcomes));
      const all = scope.each("map", drafted, (one, round) => written(one, ...stages.map((before) => before(round))));
      return this.#endOf(all, (rounds) => builtin("slice", rounds, literal(-1), UNDEFINED));
    };
    return scope.bind(rerun([]), "ending", (ending) =>
      scope.bind(builtin("get", ending, literal(0)), "last", (last) =>
        this.#assignAll(
          (position) =>
            choose(
              loop.node,
              builtin("length", ending),
              this.#part(last, this.#firstVariable + position),
              scope.lookUp(variables[position]!)!,
            ),
          () => this.#leaveAfter(last),
        ),
      ),
    );
  }

  #assignAll(valueOf: (position: number) => Code, rest: Next): Code {
    return this.loop.variables.reduceRight<Next>(
      (next, one, position) => () => assign(this.scope, one, () => valueOf(position), next),
      rest,
    )();
  }

  /** `last` is the outcome of the last round, or undefined if there was none. */
  #leaveAfter(last: Code): Code {
    return this.scope.bind(last, "last", (bound) => this.#leave(this.#part(bound, 0), this.#part(bound, 1)));
  }

  #leave(taken: Code, value: Code): Code {
    const { exits, loop } = this;
    return this.#ways.reduceRight<Next>((otherwise, way, position) => {
      if (destinationOf(way) === loop.node) return otherwise;
      const test = builtin("equal", taken, literal(this.#ways.length === 1 || position + 1));
      const returned = ts.isReturnStatement(way) ? (this.#fixedResult ?? value) : UNDEFINED;
      return () => choose(way, test, exits.jump(way, returned), otherwise());
    }, exits.next)();
  }
}

function leadAlike(one: Jump, other: Jump): boolean {
  return one.kind === other.kind && destinationOf(one) === destinationOf(other);
}
