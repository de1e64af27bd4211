import type { Replica } from "./replica.js";

const BUCKETS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, Infinity];

export const METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8";

/** Counts calls, and prints Prometheus's text format. Labels come from fixed lists, never from a caller. */
export class Metrics {
  readonly #calls = new Map<string, number>();
  readonly #durations = new Map<string, { sum: number; counts: number[] }>();

  constructor(private readonly replica: Replica) {}

  count(transport: "http" | "grpc", method: string, status: string, seconds?: number): void {
    const labels = `transport="${transport}",method="${method}",status="${status}"`;
    this.#calls.set(labels, (this.#calls.get(labels) ?? 0) + 1);
    if (seconds === undefined) return;
    const { sum = 0, counts = [] } = this.#durations.get(method) ?? {};
    this.#durations.set(method, {
      sum: sum + seconds,
      counts: BUCKETS.map((bound, index) => (counts[index] ?? 0) + (seconds <= bound ? 1 : 0)),
    });
  }

  text(): string {
    const calls = [...this.#calls].map(([labels, count]) => `{${labels}} ${count}`);
    const durations = [...this.#durations].flatMap(([method, { sum, counts }]) => [
      ...BUCKETS.map((le, index) => `_bucket{method="${method}",le="${le < Infinity ? le : "+Inf"}"} ${counts[index]}`),
      `_sum{method="${method}"} ${sum}`,
      `_count{method="${method}"} ${counts.at(-1)}`,
    ]);
    return [
      family("rolesmith_requests_total", "counter", "Requests, by how they ended.", calls),
      family("rolesmith_request_duration_seconds", "histogram", "Time taken to answer.", durations),
      family("rolesmith_revision", "gauge", "The revision that this server has reached.", [
        ` ${this.replica.revision}`,
      ]),
      family("rolesmith_facts", "gauge", "Stored facts.", [` ${this.replica.factCount}`]),
      family("process_resident_memory_bytes", "gauge", "Resident memory.", [` ${process.memoryUsage.rss()}`]),
    ].join("");
  }
}

export function family(name: string, type: string, help: string, samples: readonly string[]): string {
  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${samples.map((sample) => `${name}${sample}\n`).join("")}`;
}
