/** While `work` runs, which must not wait, `Date.now()` and `new Date()` give this time. */
export function withClockAt<Result>(time: number, work: () => Result): Result {
  const real = Date;
  globalThis.Date = new Proxy(real, {
    get: (target, key) => (key === "now" ? () => time : (Reflect.get(target, key) as unknown)),
    construct: (target, args) => Reflect.construct(target, args.length > 0 ? args : [time]) as Date,
  });
  try {
    return work();
  } finally {
    globalThis.Date = real;
  }
}
