export interface Contender<Request> {
  readonly name: string;
  readonly ask: (request: Request) => boolean;
}

const ROUNDS = 15;

/** Median microseconds a request. Answers are compared first, and contenders take turns so that noise hits all alike. */
export function race<Request>(contenders: readonly Contender<Request>[], requests: readonly Request[]): number[] {
  const expected = requests.map(contenders[0]!.ask);
  for (const { name, ask } of contenders) {
    if (requests.some((request, position) => ask(request) !== expected[position])) throw new Error(`${name} disagrees`);
  }
  const samples = contenders.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    contenders.forEach(({ ask }, position) => {
      const start = performance.now();
      for (const request of requests) ask(request);
      samples[position]!.push(((performance.now() - start) * 1000) / requests.length);
    });
  }
  return samples.map((times) => times.sort((a, b) => a - b)[ROUNDS >> 1]!);
}
