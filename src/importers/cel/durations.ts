const NANOSECONDS: Readonly<Record<string, bigint>> = {
  ns: 1n,
  us: 1000n,
  µs: 1000n,
  μs: 1000n,
  ms: 1_000_000n,
  s: 1_000_000_000n,
  m: 60_000_000_000n,
  h: 3_600_000_000_000n,
};
const PART = "(?=\\.?\\d)(\\d*)(?:\\.(\\d*))?(ns|us|µs|μs|ms|s|m|h)";

/** Milliseconds, perhaps with a fraction, for a duration as CEL writes it. */
export function celDuration(text: string): number | undefined {
  if (!new RegExp(`^[-+]?(?:0|(?:${PART})+)$`).test(text)) return undefined;
  let total = 0n;
  for (const [, whole = "", fraction = "", unit] of text.matchAll(new RegExp(PART, "g"))) {
    total += (BigInt(whole + fraction) * NANOSECONDS[unit!]!) / 10n ** BigInt(fraction.length);
  }
  if (total >= 2n ** 63n) return undefined;
  const milliseconds = Number(total / 1_000_000n) + (total % 1_000_000n === 0n ? 0 : 0.5);
  return text.startsWith("-") ? 0 - milliseconds : milliseconds;
}

export function isFinerThanMilliseconds(timestamp: string): boolean {
  return /\.\d{3}0*[1-9]/.test(timestamp);
}
