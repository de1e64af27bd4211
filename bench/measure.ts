/** An engine that is ready to answer. */
export interface Ready<Request> {
  readonly ask: (request: Request) => boolean;
  /** Memory outside the JavaScript heap. */
  readonly wasmBytes?: number;
}

export interface Contender<Request> {
  readonly name: string;
  readonly prepare: () => Ready<Request> | Promise<Ready<Request>>;
}

export interface Figures {
  readonly name: string;
  readonly medianMicros: number;
  readonly p99Micros: number;
  readonly loadMillis: number;
  readonly heapBytes: number;
  readonly wasmBytes: number;
  /** How many of the requests it answered. A slow engine gets the first few. */
  readonly requests: number;
}

const ROUNDS = 11;
const COMPARE_MILLIS = 1500;
const SLICE_MILLIS = 30;

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))]!;
}

export function heapBytes(): number {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed;
}

export async function millisOf(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median milliseconds of each job. They take turns, so that noise falls on all alike. */
export async function inTurns(jobs: readonly (() => unknown)[], rounds = ROUNDS): Promise<number[]> {
  const times = jobs.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [position, job] of jobs.entries()) times[position]!.push(await millisOf(job));
  }
  return times.map((samples) => quantile(samples, 0.5));
}

/** Loads every engine, holds each one's answers against the first's, and only then times them. */
export async function race<Request>(
  contenders: readonly Contender<Request>[],
  requests: readonly Request[],
): Promise<Figures[]> {
  const runners = [];
  let expected: boolean[] | undefined;
  for (const { name, prepare } of contenders) {
    const [before, start] = [heapBytes(), performance.now()];
    const { ask, wasmBytes = 0 } = await prepare();
    const loadMillis = performance.now() - start;
    expected ??= requests.map(ask);
    if (new Set(expected).size < 2) throw new Error("Every request has the same answer");

    const began = performance.now();
    let count = 0;
    for (; count < requests.length && (count < 20 || performance.now() - began < COMPARE_MILLIS); count++) {
      if (ask(requests[count]!) !== expected[count])
        throw new Error(`${name} disagrees on ${JSON.stringify(requests[count])}`);
    }
    const slice = Math.min(count, Math.ceil((SLICE_MILLIS * count) / (performance.now() - began)));
    let cursor = 0;
    const next = (): Request => requests[cursor++ % count]!;
    runners.push({
      ask,
      next,
      slice,
      figures: { name, loadMillis, heapBytes: Math.max(0, heapBytes() - before), wasmBytes, requests: count },
    });
  }

  const medians = await inTurns(
    runners.map(({ ask, next, slice }) => () => {
      for (let done = 0; done < slice; done++) ask(next());
    }),
  );
  return runners.map(({ ask, next, slice, figures }, position) => {
    const singles = Array.from({ length: slice * 5 }, () => {
      const [request, start] = [next(), performance.now()];
      ask(request);
      return performance.now() - start;
    });
    return { ...figures, medianMicros: (medians[position]! * 1000) / slice, p99Micros: quantile(singles, 0.99) * 1000 };
  });
}
