import type { ConditionDef } from "../../model/code.js";
import { definitionOf, type Expr, type Holder, holdersOf, holderText } from "../../model/model.js";
import { foldTerm } from "../../model/terms.js";
import { Diagrams, type Formula, NEVER } from "./bdd.js";
import type { Version } from "./version.js";

/** "The subject holds this relation here", surely or possibly, as one version defines it. */
export interface Goal {
  readonly version: Version;
  readonly type: string;
  readonly name: string;
  readonly sure: boolean;
}

export function goalKey({ version, type, name, sure }: Goal): string {
  return `${version.label} ${sure} ${type}#${name}`;
}

/** A kind of fact on the resource at hand. `key` tells apart facts whose conditions come out differently. */
export interface FactKind {
  readonly key: string;
  readonly relation: string;
  readonly holder: Holder;
}

/** A variable. With a fact it says that there is one; with a goal too, that it leads to a resource where the goal holds. */
export interface Atom {
  readonly fact?: FactKind;
  readonly goal?: Goal;
}

const GROUP_WIDTH = 2 ** 24;

const VERDICTS = ["true", "unknown", "false"] as const;

/** Writes relations as boolean functions of the facts on one resource, and of what holds one fact away. */
export class Formulas {
  readonly diagrams = new Diagrams();
  readonly atoms = new Map<number, Atom>();
  readonly #groups = new Map<string, number>();
  readonly #variables = new Map<string, Formula>();
  readonly #settled = new Map<string, Formula>();

  /**
   * Without a `subjectType`, the subject is taken to be of every type at once, which can only add cases. Where a
   * permission has a condition that `isOff`, it is taken to be false, which loses cases and so proves nothing. Nobody
   * holds a `spare` role.
   */
  constructor(
    private readonly versions: readonly Version[],
    private readonly subjectType?: string,
    private readonly spare?: ReadonlySet<string>,
    private readonly isOff?: (condition: ConditionDef) => boolean,
  ) {}

  of(goal: Goal): Formula {
    const { version, type, name, sure } = goal;
    const knowsSubject = this.subjectType === undefined || version.catalog.types.has(this.subjectType);
    return knowsSubject && version.catalog.relation(type, name)
      ? this.ofExpr(version, type, { kind: "relation", name }, sure)
      : NEVER;
  }

  /** Permissions may refer to each other in a circle, so each starts as "never" and is worked out until none changes. */
  ofExpr(version: Version, type: string, root: Expr, sure: boolean): Formula {
    const { diagrams } = this;
    const [previous, current] = [new Map<string, Formula>(), new Map<string, Formula>()];
    let isCircular = false;
    const open = new Set<string>();

    const relation = (name: string): Formula => {
      if (this.spare?.has(name)) return NEVER;
      const known = this.#settled.get(goalKey({ version, type, name, sure })) ?? current.get(name);
      if (known !== undefined) return known;
      if (open.has(name)) return ((isCircular = true), previous.get(name) ?? NEVER);
      open.add(name);
      const declared = version.catalog.relation(type, name)!;
      // The other version may have a role of a permission's name.
      const strays = declared.kind === "permission" ? this.#facts({ version, type, name, sure }) : NEVER;
      current.set(name, diagrams.or([evaluate(definitionOf(declared)), strays]));
      open.delete(name);
      return current.get(name)!;
    };

    // Lazy, since the removed side of an `except` is asked the other way round.
    const evaluate = (expr: Expr): Formula =>
      foldTerm<() => Formula>(expr, {
        relation: (term) => () => relation(term.name),
        condition: (term) => () => {
          if (this.isOff?.(version.catalog.condition(term.name)!)) return NEVER;
          const part = (which: string): Formula => this.#variable(`${which} ${version.conditions.get(term.name)}`, {});
          return sure ? diagrams.and([part("possibly"), part("known")]) : part("possibly");
        },
        assigned: (term) => () =>
          diagrams.or([
            ...version.catalog.includers(type, term.name).map(({ name }) => relation(name)),
            this.#facts({ version, type, name: term.name, sure }),
          ]),
        through: (term) => () => this.#facts({ version, type, name: term.link, sure }, term.name),
        anyOf: (terms) => () => diagrams.or(terms.map((term) => term())),
        allOf: (terms) => () => diagrams.and(terms.map((term) => term())),
        except: (kept, _, term) => () =>
          diagrams.and([kept(), diagrams.not(this.ofExpr(version, type, term.removed, !sure))]),
      })();

    for (;;) {
      const formula = evaluate(root);
      if (!isCircular || [...current].every(([name, value]) => previous.get(name) === value)) {
        for (const [name, value] of current) this.#settled.set(goalKey({ version, type, name, sure }), value);
        return formula;
      }
      for (const [name, value] of current) previous.set(name, value);
      current.clear();
    }
  }

  /** Some fact gives the role, or with `through`, some link leads to where that holds. */
  #facts({ version, type, name, sure }: Goal, through?: string): Formula {
    const holdersIn = ({ catalog }: Version): readonly Holder[] => {
      const relation = catalog.relation(type, name);
      return holdersOf(relation);
    };
    const own = holdersIn(version);
    const permitted = new Set(own.map(holderText));
    // Under an except, a fact that only the other version permits counts too.
    const strays = sure ? [] : this.versions.flatMap(holdersIn).filter((holder) => !permitted.has(holderText(holder)));
    const terms = [...own, ...strays].flatMap((holder) => {
      const next = through ?? holder.relation;
      const leadsOn = next !== undefined && version.catalog.relation(holder.type, next) !== undefined;
      const isOfUse =
        next === undefined
          ? (this.subjectType ?? holder.type) === holder.type
          : leadsOn
            ? !this.spare?.has(next)
            : strays.includes(holder);
      const goal = leadsOn ? { version, type: holder.type, name: next, sure } : undefined;
      return (isOfUse ? this.#outcomes(holder, version, sure) : []).map((outcome) => {
        const key = JSON.stringify([type, name, holderText(holder), outcome]);
        return this.#variable(key + (goal ? goalKey(goal) : ""), { fact: { key, relation: name, holder }, goal });
      });
    });
    return this.diagrams.or(terms);
  }

  /** The ways that a fact's condition can come out and count. Where the versions differ on it, it has a verdict in each. */
  #outcomes({ condition }: Holder, version: Version, sure: boolean): string[] {
    if (condition === undefined) return [""];
    if (!version.conditions.has(condition)) return [...VERDICTS];
    const counting = VERDICTS.slice(0, sure ? 1 : 2);
    const prints = new Set(this.versions.flatMap(({ conditions }) => conditions.get(condition) ?? []));
    if (prints.size === 1) return counting;
    return counting.flatMap((own) =>
      VERDICTS.map((other) => (version === this.versions[0] ? `${own} ${other}` : `${other} ${own}`)),
    );
  }

  /** What the solver learns ties the variables of one fact together. Far apart, each such tie would double a diagram. */
  #variable(key: string, atom: Atom): Formula {
    if (!this.#variables.has(key)) {
      const group = atom.fact?.key ?? key;
      if (!this.#groups.has(group)) this.#groups.set(group, this.#groups.size);
      const variable = this.#groups.get(group)! * GROUP_WIDTH + this.atoms.size;
      this.atoms.set(variable, atom);
      this.#variables.set(key, this.diagrams.variable(variable));
    }
    return this.#variables.get(key)!;
  }
}
