import type { Fact } from "../../model/facts.js";
import { canonicalJson } from "../../model/json.js";
import type { Span } from "../../model/model.js";
import { HEADING, slug } from "../folder.js";
import type { Input } from "../input.js";
import { yamlFile } from "../yaml.js";
import type { Assertion } from "./assertions.js";
import { caseOf, factOf, type Models } from "./cases.js";
import type { Store } from "./store.js";
import type { Tuple } from "./tuples.js";

export interface LeftOut {
  readonly kind: "tuple" | "assertion";
  readonly reason: string;
  readonly count: number;
  /** The first of them. */
  readonly at: Span;
}

export interface DataFiles {
  /** The facts file and the case files, by name. */
  readonly files: ReadonlyMap<string, string>;
  /** The facts in the facts file. A test's own are in its case file. */
  readonly facts: number;
  readonly assertions: Readonly<Record<Assertion["kind"], number>>;
  readonly leftOut: readonly LeftOut[];
}

export function dataFiles(store: Store, models: Models): DataFiles {
  const leftOut = new Map<string, LeftOut>();
  function leaveOut(kind: LeftOut["kind"], reason: string, input: Input): void {
    const earlier = leftOut.get(kind + reason);
    leftOut.set(kind + reason, { kind, reason, count: (earlier?.count ?? 0) + 1, at: earlier?.at ?? input.at });
  }

  /** By their text, so that a repeated tuple is one fact. */
  function factsOf(tuples: readonly Tuple[]): Map<string, Fact> {
    const facts = new Map<string, Fact>();
    for (const tuple of tuples) {
      const fact = factOf(models, tuple);
      if (typeof fact === "string") leaveOut("tuple", fact, tuple.input);
      else facts.set(canonicalJson(fact), fact);
    }
    return facts;
  }

  const shared = factsOf(store.tuples);
  const assertions = { check: 0, list_objects: 0, list_users: 0 };
  const sets = new Map<string, { stem: string; facts: Fact[]; cases: object[] }>();
  for (const test of store.tests) {
    const own = [...factsOf(test.tuples)].filter(([text]) => !shared.has(text));
    const key = own
      .map(([text]) => text)
      .sort()
      .join("\n");
    const stem = own.length === 0 ? "store" : slug(test.name ?? "") || "test";
    if (!sets.has(key)) sets.set(key, { stem, facts: [...shared.values(), ...own.map(([, fact]) => fact)], cases: [] });
    for (const assertion of test.assertions) {
      const carried = caseOf(models, assertion);
      if (typeof carried === "string") {
        leaveOut("assertion", carried, assertion.input);
      } else {
        sets.get(key)!.cases.push({ name: test.name, ...carried });
        assertions[assertion.kind]++;
      }
    }
  }

  const files = new Map([["facts.yaml", yamlFile(HEADING, { facts: [...shared.values()] })]]);
  for (const { stem, facts, cases } of sets.values()) {
    let name = `${stem}.cases.yaml`;
    for (let count = 2; files.has(name); count++) name = `${stem}-${count}.cases.yaml`;
    if (cases.length > 0) files.set(name, yamlFile(HEADING, { facts, cases }));
  }
  return { files, facts: shared.size, assertions, leftOut: [...leftOut.values()] };
}
