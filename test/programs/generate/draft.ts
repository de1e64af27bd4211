import type { Random } from "../../support/random.js";
import { NAMES } from "./pools.js";
import type { Fit, Node } from "./tree.js";
import type { Field, Type } from "./types.js";

export interface Declaration {
  readonly name: string;
  readonly node: Node;
}

export interface Callable {
  readonly name: string;
  readonly parameters: readonly { readonly type: Type; readonly canBeLeftOut: boolean }[];
  readonly returns: Type;
  readonly fit: Fit;
}

/** A longer program costs more to build than its extra nesting is worth, since few inputs reach most of it. */
const MOST_PRODUCTIONS = 70;

export const GIVEN_UP = new RangeError("The program is too long, or needs a value that nothing in it can give.");

/** What the parts of one program share while it is written. */
export class Draft {
  readonly declarations: Declaration[] = [];
  readonly functions: Callable[] = [];
  /** Keys that the program reads though no input's type has them, and that its inputs should therefore bring. */
  readonly undeclared: Field[] = [];
  readonly #taken = new Set<string>();
  #productions = 0;

  constructor(
    readonly random: Random,
    readonly mayLie: boolean,
    /** A production to favour until it has been used. */
    public wanted?: string,
  ) {}

  spend(): void {
    if (++this.#productions > MOST_PRODUCTIONS) throw GIVEN_UP;
  }

  /** A name that nothing else in the program has. */
  fresh(wish = this.random.pick(NAMES)): string {
    let name = wish;
    for (let suffix = 2; this.#taken.has(name); suffix++) name = `${wish}${suffix}`;
    this.#taken.add(name);
    return name;
  }

  declare(name: string, node: Node): void {
    this.declarations.push({ name, node });
  }
}
