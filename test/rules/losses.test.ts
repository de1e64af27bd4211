import { beforeAll, describe, expect, test } from "vitest";
import { allEngines, type Engines, modelOf } from "../support/engines.js";

const SOURCE = `import { policy, rule } from "rolesmith";
type User = { id: string; banned?: boolean };
enum Bit { None = 0, Read = 1 << 0, Write = 1 << 1 }
enum Step { First, Second, Third }
const DEFAULTS = { banned: true };
export default policy("losses", { rules: {
  named: rule((user: User) => !user.banned),
  returned: rule((user: User) => (user.banned ? null : user)),
  computed: rule(({ flags, key }: { flags: Record<string, boolean>; key: string }) => !flags[key]),
  listed: rule((changes: Partial<User>) => Object.keys(changes).every((key) => key === "id")),
  tested: rule((user: User | { token: string }) => "banned" in user),
  spread: rule((user: User & { note?: string }) => ({ ...DEFAULTS, ...user }).banned === true),
  allOn: rule((flags: Record<string, boolean>) => Object.values(flags).reduce((all, one) => all && one, true)),
  tagged: rule((tags: string[]) => tags.includes("ban")),
  masked: rule((mask: Bit) => (mask & Bit.Write) !== 0),
  stepped: rule((step: Step) => step > Step.First),
} });`;

const hidden = Object.defineProperty({ id: "a" }, "banned", { value: true });
const inherited = Object.assign(Object.create(Object.assign(Object.create(null), { banned: true })), { id: "a" });
const proxy = new Proxy({ id: "a" }, { get: (target, key) => (key === "banned" ? true : Reflect.get(target, key)) });

let engines: Engines;
beforeAll(async () => {
  engines = await allEngines(modelOf(SOURCE));
});

describe.each(["wasm", "sidecar"] as const)("%s", (path) => {
  const ask = async (rule: string, input: unknown) => engines[path].rules[rule]!(input);

  test.each([
    ["a key that is not enumerable", "named", hidden, "banned is a getter"],
    ["the same, of what is returned too", "returned", hidden, "banned is a getter"],
    ["an inherited key", "named", inherited, "banned is a getter"],
    ["a key that only a Proxy has", "named", proxy, "banned is a getter"],
    ["a hidden key that is computed", "computed", { flags: hidden, key: "banned" }, "banned is a getter"],
    ["undefined among listed keys", "listed", { banned: undefined }, "holds undefined"],
    ["undefined under in", "tested", { id: "a", banned: undefined }, "holds undefined"],
    ["undefined over a default", "spread", { id: "a", banned: undefined }, "holds undefined"],
    ["a number that a plain enum lacks", "stepped", 3, "Expected 0 or 1 or 2"],
  ])("%s is refused", async (_, rule, input, words) => {
    await expect(ask(rule, input)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringContaining(words),
    });
  });

  test.each([
    ["undefined that is only read", "named", { id: "a", banned: undefined }, true],
    ["undefined over no default", "spread", { id: "a", note: undefined }, true],
    ["the keys of a partial object", "listed", { id: "a", banned: false }, false],
    ["in on a union", "tested", { token: "t" }, false],
    ["&& over an object's values", "allOn", { a: true, b: false }, false],
    ["a list with toJSON", "tagged", Object.assign(["ban"], { toJSON: () => [] }), true],
    ["a mask of an enum's bits", "masked", 3, true],
  ])("%s is as in JavaScript", async (_, rule, input, answer) => {
    expect(await ask(rule, input)).toBe(answer);
  });
});
