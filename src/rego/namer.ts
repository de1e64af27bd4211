export const KEYWORDS: ReadonlySet<string> = new Set(
  "and as contains default else every false if import in not null or package some true with".split(" "),
);

/** Built-ins, their namespaces and the roots, which a name of ours must not shadow. */
const BUILT_IN = `abs all any array assign base64 base64url bits cast_array cast_boolean cast_null cast_object cast_set
  cast_string ceil concat count crypto data div endswith eq equal floor format_int glob graph graphql gt gte hex http
  indexof indexof_n input internal intersection io is_array is_boolean is_null is_number is_object is_set is_string json
  lower lt lte max min minus mul neq net numbers object opa plus print product providers rand re_match regex rego rem
  replace round semver set set_diff sort split sprintf startswith strings substring sum time to_number trace trim
  trim_left trim_prefix trim_right trim_space trim_suffix type_name union units upper uri urlquery uuid walk yaml`;

/** The packages of a build, which any file may import. */
export const PACKAGES = [
  "facts",
  "relations",
  "schema",
  "strata",
  "search",
  "strays",
  "delivery",
  "lists",
  "request",
  "stored",
  "conditions",
  "cel",
  "statements",
  "logic",
  "shapes",
  "forms",
  "dates",
  "js",
  "helpers",
];

const RESERVED = new Set([...KEYWORDS, ...BUILT_IN.split(/\s+/), ...PACKAGES]);

/** Hands out Rego identifiers that resemble users' names and never collide. */
export class Namer {
  readonly #taken: Set<string>;
  readonly #suffixes = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set(taken);
  }

  fresh(wish: string): string {
    const snake = wish.replace(/([a-z\d])([A-Z])/g, "$1_$2").toLowerCase();
    const plain = snake
      .replace(/[^a-z\d]+/g, "_")
      .replace(/^_|_$/g, "")
      .slice(0, 80);
    // `opa test` would run a rule whose name starts with test_.
    const base = /^(?!(todo_)?test_)[a-z]/.test(plain) ? plain : `n_${plain}`;
    let suffix = this.#suffixes.get(base) ?? 1;
    let name = base;
    while (RESERVED.has(name) || this.#taken.has(name)) name = `${base}_${++suffix}`;
    this.#suffixes.set(base, suffix);
    this.#taken.add(name);
    return name;
  }
}
