/** The machine that OPA is wanted on, and how to talk to its user. */
export interface Host {
  readonly env: NodeJS.ProcessEnv;
  readonly platform: NodeJS.Platform;
  readonly arch: string;
  /** Takes each line of progress, and each warning. */
  readonly report: (line: string) => void;
  /** How long a download may stay silent before it is given up. */
  readonly stallMs: number;
  /** How often a slow step says that it is still going. */
  readonly heartbeatMs: number;
}

export function currentHost(): Host {
  return {
    env: process.env,
    platform: process.platform,
    arch: process.arch,
    report: (line) => process.stderr.write(`${line}\n`),
    stallMs: 5_000,
    heartbeatMs: 10_000,
  };
}

export async function withHeartbeat<Result>(host: Host, doing: string, work: () => Promise<Result>): Promise<Result> {
  const started = Date.now();
  const beat = (): void => host.report(`  still ${doing} (${Math.round((Date.now() - started) / 1000)} s)`);
  const timer = setInterval(beat, host.heartbeatMs);
  try {
    return await work();
  } finally {
    clearInterval(timer);
  }
}
