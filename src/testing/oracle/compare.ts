import type { Catalog } from "../../model/catalog.js";
import { simplerScalars, smallerThan } from "../../samples/shrink.js";
import type { PerEngine } from "../engine.js";
import { type Call, type CallingEngine, dataOf, inputOf, type Reply, withData } from "./call.js";
import { type Expectation, meets, type Oracle } from "./expectation.js";

export interface Comparison {
  readonly call: Call;
  readonly expected: Expectation;
  readonly actual: PerEngine<Reply>;
}

/** Bounds what a sidecar is sent in one request. */
const CALLS_AT_ONCE = 250;

/** Counts and not times, so that every run reports the same input. */
const SHRINK = { batch: 25, mostCalls: 2000 };

/** Holds the engines, with the facts and roles that they have now, to the author's functions. */
export class Comparer {
  constructor(
    private readonly catalog: Catalog,
    private readonly oracle: Oracle,
    private readonly engines: readonly CallingEngine[],
  ) {}

  async compare(calls: readonly Call[]): Promise<Comparison[]> {
    const comparisons: Comparison[] = [];
    for (let start = 0; start < calls.length; start += CALLS_AT_ONCE)
      comparisons.push(...(await this.#compareAtOnce(calls.slice(start, start + CALLS_AT_ONCE))));
    return comparisons;
  }

  async #compareAtOnce(calls: readonly Call[]): Promise<Comparison[]> {
    const replies = await Promise.all(this.engines.map((engine) => engine.call(calls)));
    return calls.map((call, position) => ({
      call,
      expected: this.oracle.expect(call),
      actual: Object.fromEntries(this.engines.map(({ name }, column) => [name, replies[column]![position]])),
    }));
  }

  /** The smallest difference that these lead to. */
  async smallest(differences: readonly Comparison[]): Promise<Comparison> {
    const size = ({ call }: Comparison): number => JSON.stringify(inputOf(call)).length;
    let best = differences.reduce((kept, other) => (size(other) < size(kept) ? other : kept));
    let untried = this.#smaller(best.call);
    for (let asked = 0; untried.length > 0 && asked < SHRINK.mostCalls; asked += SHRINK.batch) {
      const found = (await this.compare(untried.splice(0, SHRINK.batch))).find(differs);
      if (!found) continue;
      best = found;
      untried = this.#smaller(best.call);
    }
    return best;
  }

  #smaller(call: Call): Call[] {
    const calls: Call[] = [];
    for (const data of smallerThan(dataOf(call), simplerScalars)) {
      const smaller = withData(this.catalog, call, data);
      if (smaller && calls.push(smaller) === SHRINK.mostCalls) break;
    }
    return calls;
  }
}

export function differs({ expected, actual }: Comparison): boolean {
  return Object.values(actual).some((reply) => !meets(reply, expected));
}
