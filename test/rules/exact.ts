/** JavaScript rounds past 2^53, where a compiled rule has no answer. */
function exact(value: number): number {
  if (!Number.isSafeInteger(value)) throw new RangeError(`${value} is not exact.`);
  return value;
}

type Pair = { a: number; b: number };
type Step = { xs: number[]; by: number };

/** The fixtures that can overflow, with each step checked. They stand in for the function itself. */
export const EXACT: Record<string, (input: never) => unknown> = {
  add: ({ a, b }: Pair) => exact(a + b),
  subtract: ({ a, b }: Pair) => exact(a - b),
  multiply: ({ a, b }: Pair) => exact(a * b),
  there_and_back: ({ a, b }: Pair) => exact(a + b) - b,
  overflow_under_not: ({ a, b }: Pair) => !(exact(a * b) > 0),
  overflow_under_or: ({ a, b }: Pair) => a < 0 || exact(a * b) > 0 || b > 0,
  overflow_under_choice: ({ a, b }: Pair) => (a > 1 ? exact(a + b) : b),
  overflow_under_some: ({ xs, by }: Step) => xs.some((x) => exact(x * by) > 2),
  overflow_under_every: ({ xs, by }: Step) => xs.every((x) => exact(x * by) > 0),
  overflow_under_find: ({ xs, by }: Step) => xs.find((x) => exact(x * by) > 2),
  overflow_under_coalesce: ({ a, b, first }: Pair & { first?: number | null }) => first ?? exact(a * b),
};
