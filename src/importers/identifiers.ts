const RESERVED =
  `arguments as async await break case catch class const continue debugger default delete do else enum eval
  export exports extends false finally for function globalThis if implements import in instanceof interface let module
  new null package private protected public require return static super switch this throw true try typeof undefined var
  void while with yield Infinity Math NaN Number Object Record String __proto__ __dirname __filename`.split(/\s+/);

/** Hands out TypeScript identifiers: valid, never reserved, and never the same one twice. */
export class Identifiers {
  readonly #taken: Set<string>;

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set([...RESERVED, ...taken]);
  }

  /** `suffix` tells the name apart when it is taken, as in `policyType`. */
  fresh(wish: string, suffix = ""): string {
    const base = wish.replace(/\W/g, "_").replace(/^(?=\d|$)/, "_");
    let name = this.#taken.has(base) ? base + suffix : base;
    for (let count = 2; this.#taken.has(name); count++) name = `${base}${suffix}${count}`;
    this.#taken.add(name);
    return name;
  }

  /** An inner scope, whose names shadow none of these. */
  inner(): Identifiers {
    return new Identifiers(this.#taken);
  }
}
