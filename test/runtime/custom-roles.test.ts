import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { connect, load } from "../../generated/vmx/index.js";
import { errorsOf } from "../support/diagnostics.js";
import { post, sidecarFor } from "../support/engines.js";

const statement = { effect: "allow", actions: ["workspace:get"], resources: ["workspace:*"] };
const request = { action: "workspace:get", resource: "workspace:w" };
const bundle = readFileSync("generated/vmx/bundle.tar.gz");
let url: string;

beforeAll(async () => {
  ({ url } = await sidecarFor([{ bundle }]));
  await connect(url).replace([]);
});

test("a sidecar that restarted without its stored deny gives no allow, to a new client or over plain HTTP", async () => {
  const before = await sidecarFor([{ bundle }]);
  const asked = { ...request, roles: ["power-user", "frozen"] };
  await connect(before.url).write({ roles: { frozen: { statements: [{ ...statement, effect: "deny" }] } } });
  expect(await connect(before.url).rules.allows(asked)).toBe(false);
  await before.stop();

  const after = await sidecarFor([{ bundle }], Number(new URL(before.url).port));
  await expect(connect(after.url).rules.allows(asked)).rejects.toMatchObject({ code: "no-facts" });
  expect(await post(after.url, "vmx/rules/allows", asked)).toBe(false);
  expect(await connect(after.url).rules.allows({ ...request, roles: ["power-user"] })).toBe(true);
  expect(await connect(after.url, { storedFacts: false }).rules.allows(asked)).toBe(true);
});

describe.each(["wasm", "sidecar"])("on %s, a stored role that the policy does not permit", (path) => {
  const deny = { ...statement, effect: "deny" };
  test.each([
    ["grants nothing", { statements: [statement], tier: 2 }, [false, true]],
    ["keeps its denies", { statements: [statement, deny], tier: 2 }, [false, false]],
    [
      "denies all where a deny cannot be read",
      { statements: [{ ...deny, actions: ["x"], unless: {} }] },
      [false, false],
    ],
    ["denies all where none of it can be read", "text", [false, false]],
  ])("%s", async (_, odd, expected) => {
    const authz = path === "wasm" ? await load() : connect(url);
    const rejected: unknown[] = [];
    await authz.write({ roles: { odd } }, { onRejected: ({ path }) => rejected.push(path[1]) });
    const allows = (...roles: string[]) => authz.rules.allows({ ...request, roles });
    expect([await allows("odd"), await allows("power-user", "odd")]).toEqual(expected);
    expect([await allows("power-user"), rejected]).toEqual([true, ["odd"]]);
  });

  test("still denies under the name of a declared one", async () => {
    const authz = path === "wasm" ? await load() : connect(url);
    await authz.replace([], { roles: { "power-user": { statements: [deny] } }, onRejected() {} });
    expect(await authz.rules.allows({ ...request, roles: ["power-user"] })).toBe(false);
    await authz.replace([]);
  });
});

describe.each(["wasm", "sidecar"])("%s", (path) => {
  const open = async (options = {}) => (path === "wasm" ? load(options) : connect(url, options));

  test.each(["auditor", "__proto__", "a/b~c"])(
    "the role %s is written, changed and deleted with no recompile",
    async (name) => {
      const authz = await open();
      const allows = (...roles: string[]) => authz.rules.allows({ ...request, roles });
      expect(await allows(name)).toBe(false);
      await authz.write({ roles: { [name]: { statements: [statement] } } });
      expect(await allows(name)).toBe(true);
      await authz.write({ roles: { [name]: { statements: [{ ...statement, effect: "deny" }] } } });
      expect(await allows("admin", name)).toBe(false);
      await authz.write({ roles: { [name]: null } });
      expect([await allows(name), await allows("admin", name)]).toEqual([false, true]);
    },
  );

  test.each([
    [
      { statements: [{ ...statement, effect: "Allow" }] },
      'roles.x.statements[0].effect: Expected "allow" or "deny", but got the text "Allow".',
    ],
    [{ statements: [{ ...statement, condition: {} }] }, 'roles.x.statements[0].condition: Unknown key "condition".'],
    [{ statements: [{ ...statement, actions: [] }] }, "roles.x.statements[0].actions: The list is empty."],
    [{ statements: [] }, "roles.x.statements: The list is empty."],
  ])("%j is refused with its path, and nothing is written", async (document, message) => {
    const authz = await open();
    await expect(async () =>
      authz.write({ roles: { good: { statements: [statement] }, x: document } }),
    ).rejects.toThrow(message);
    expect(await authz.rules.allows({ ...request, roles: ["good"] })).toBe(false);
  });

  test("a declared role cannot be replaced", async () => {
    const authz = await open();
    await expect(async () => authz.write({ roles: { "read-only": { statements: [statement] } } })).rejects.toThrow(
      /declared in the policy/,
    );
  });

  test("a pattern that matches no action gets a warning", async () => {
    const warnings: unknown[] = [];
    const authz = await open({ onWarning: (warning: unknown) => warnings.push(warning) });
    await authz.write({ roles: { typo: { statements: [{ ...statement, actions: ["workspace:delte"] }] } } });
    expect(warnings).toMatchObject([
      { path: ["roles", "typo", "statements", 0, "actions", 0], hint: 'Did you mean "workspace:delete"?' },
    ]);
  });
});

test("statements that the policy does not declare are a build error, beside the warning for an idle pattern", () => {
  const errors = errorsOf(`import { deny, policy, rule, statements, type StatementRequest } from "rolesmith";
const declared = statements({ actions: ["doc:read"], roles: { a: [deny("doc:raed", "*")] } });
const other = statements({});
export default policy("p", { statements: declared, rules: { allows: rule((request: StatementRequest) => other.allows(request)) } });`);
  expect(errors).toMatchObject([{ code: "idle-pattern", underlined: '"doc:raed"' }, { underlined: "other.allows" }]);
});
