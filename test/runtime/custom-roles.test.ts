import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { connect, load } from "../../generated/vmx/index.js";
import { errorsOf } from "../support/diagnostics.js";
import { sidecarFor } from "../support/engines.js";

const statement = { effect: "allow", actions: ["workspace:get"], resources: ["workspace:*"] };
const request = { action: "workspace:get", resource: "workspace:w" };
let url: string;

beforeAll(async () => {
  ({ url } = await sidecarFor([{ bundle: readFileSync("generated/vmx/bundle.tar.gz") }]));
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
