import { beforeAll, expect, test } from "vitest";
import { errorsOf } from "../support/diagnostics.js";
import { allEngines, type Engines, fact, modelOf } from "../support/engines.js";

const policyWith = (declarations: string, permissions: string) => `
  import { allOf, except, policy, principal, type Request, resource, when } from "rolesmith";
  type Spend = Request<{ amount: number; region: string }>;
  const under = (limit: number) => when(\`under\${limit}\`, ({ context }: Spend) => context.amount < limit);
  ${declarations}
  const user = principal("user");
  const bill = resource("bill").roles({ clerk: user }).permissions((bill) => ({ ${permissions} }));
  export default policy("factories", { types: [user, bill] });`;

let engines: Engines;
beforeAll(async () => {
  const declarations = `
    function within({ least = 0, most }: { least?: number; most: number }, ...regions: string[]) {
      const known = new Set(regions);
      const fits = (amount: number) => amount >= least && amount <= most;
      return when(({ context }: Spend) => fits(context.amount) && known.has(context.region));
    }
    const TIERS = [{ most: 10 }, { most: 20 }].map(({ most }) => when(({ context }: Spend) => context.amount === most));
    const looped: (typeof TIERS)[number][] = [];
    for (const most of [30, 40]) looped.push(when(({ context }: Spend) => context.amount === most));`;
  const permissions = `
    small: allOf(bill.clerk, under(500)), large: allOf(bill.clerk, under(5000)), notSmall: except(bill.clerk, under(500)),
    east: allOf(bill.clerk, within({ most: 20 }, "east")), any: allOf(bill.clerk, within({ least: 20, most: 40 }, "east", "west")),
    ten: allOf(bill.clerk, TIERS[0]!), twenty: allOf(bill.clerk, TIERS[1]!), thirty: allOf(bill.clerk, looped[0]!), forty: allOf(bill.clerk, looped[1]!)`;
  engines = await allEngines(modelOf(policyWith(declarations, permissions)));
  await engines.replace([fact("user:ana", "clerk", "bill:1")]);
});

test.each([
  [10, "east", ["east", "large", "small", "ten"]],
  [20, "west", ["any", "large", "small", "twenty"]],
  [30, "east", ["any", "large", "small", "thirty"]],
  [40, "north", ["forty", "large", "small"]],
  [500, "east", ["large", "notSmall"]],
  [5000, "east", ["notSmall"]],
])("each condition has the values that made it: %d in the %s", async (amount, region, expected) => {
  const { permissions } = await engines.listPermissions("user:ana", "bill:1", { context: { amount, region } });
  expect([...permissions].sort()).toEqual(expected);
});

test("two calls with one name and the same values are one condition", () => {
  expect(engines.build.model.conditions!.filter(({ name }) => name === "under500")).toHaveLength(1);
});

test.each([
  [
    "one name for other values",
    'const make = (n: number) => when("cap", (r: Spend) => r.context.amount < n);',
    "make(1), make(2)",
    "declared twice",
  ],
  [
    "one name for keys in another order",
    'const make = (t: Record<string, number>) => when("cap", (r: Spend) => r.context.amount < Object.values(t)[0]!);',
    "make({ a: 1, b: 2 }), make({ b: 2, a: 1 })",
    "declared twice",
  ],
  ["the time of the build", "const make = (n: number) => under(n);", "make(Date.now())", "Date.now()"],
  [
    "a list that changes",
    "const LIST = [1]; export const add = () => LIST.push(2); const make = (list: number[]) => when((r: Spend) => list.includes(r.context.amount));",
    "make(LIST)",
    "LIST.push(2)",
  ],
  [
    "a variable that changes",
    "const make = (n: number) => { const made = when((r: Spend) => r.context.amount < n); n++; return made; };",
    "make(1)",
    "n++",
  ],
  [
    "a function",
    "const make = (test: (n: number) => boolean) => when((r: Spend) => test(r.context.amount));",
    "make((n) => n < 1)",
    "code is not fixed",
  ],
])("%s is refused", (_, declarations, made, words) => {
  const errors = errorsOf(policyWith(declarations, `pay: allOf(bill.clerk, ${made})`));
  expect(errors.map(({ message }) => message)).toContainEqual(expect.stringContaining(words));
});
