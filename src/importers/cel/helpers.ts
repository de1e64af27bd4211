/** Functions that a translated policy declares when it needs them. Each has no answer where it cannot match CEL. */
export const LOCAL_HELPERS: ReadonlyMap<string, { readonly uses: readonly string[]; readonly source: string }> =
  new Map(
    Object.entries({
      unsigned: {
        uses: ["required", "Integer"],
        source: `/** A uint has no negative values. */
const unsigned = (value: Integer): Integer => required(value >= 0 ? value : undefined);`,
      },
      whole: {
        uses: ["required", "Integer"],
        source: `/** Arithmetic is exact only on whole numbers, so a fraction leaves the condition unknown. */
const whole = (value: number): Integer => required(Number.isInteger(value) ? value : undefined);`,
      },
      modulo: {
        uses: ["Integer"],
        source: `/** The remainder, never negative. */
const modulo = (value: Integer, by: Integer): Integer => ((value % by) + by) % by;`,
      },
      cidr: {
        uses: ["required"],
        source: `/** A range must give its prefix length. */
const cidr = (text: string): string => required(text.includes("/") ? text : undefined);`,
      },
      address: {
        uses: ["required", "inRange"],
        source: `/** One IP address, and not a range. */
const address = (text: string): string => required(inRange(text, text) ? text : undefined);`,
      },
      basicText: {
        uses: ["required"],
        source: `/** Past U+FFFF, JavaScript counts and orders text differently from CEL. */
const basicText = (text: string): string => required(/[\\u{10000}-\\u{10ffff}]/u.test(text) ? undefined : text);`,
      },
      asText: {
        uses: ["required"],
        source: `const asText = (value: unknown): string => required(typeof value === "string" ? value : undefined);`,
      },
      asNumber: {
        uses: ["required"],
        source: `const asNumber = (value: unknown): number => required(typeof value === "number" ? value : undefined);`,
      },
      asBoolean: {
        uses: ["required"],
        source: `const asBoolean = (value: unknown): boolean => required(typeof value === "boolean" ? value : undefined);`,
      },
    }),
  );
