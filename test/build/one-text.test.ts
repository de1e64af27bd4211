import { beforeAll, expect, test } from "vitest";
import { unpack } from "../../src/build/archive.js";
import { compile } from "../../src/build/compile.js";
import type { Model } from "../../src/model/model.js";
import { generateRego } from "../../src/rego/index.js";
import { allEngines, type Engines, modelOf } from "../support/engines.js";

const SOURCE = `import { allOf, except, policy, principal, resource, when, type Request } from "rolesmith";
const TRUSTED = ["office", "vpn"];
const PAID = { team: true } as Record<string, boolean> as Record<"team" | "trial", boolean>;
const outside = when(({ context }: Request<{ network: string }>) => !TRUSTED.includes(context.network));
const paid = when(({ context }: Request<{ plan: "team" | "trial" }>) => PAID[context.plan]);
const user = principal("user");
const file = resource("file").roles({ reader: user }).permissions((file) => ({
  open: except(file.reader, outside),
  share: allOf(file.reader, paid),
  nag: except(file.reader, paid),
}));
export default policy("${"long-name-".repeat(9)}text", { types: [user, file] });`;

let model: Model;
let engines: Engines;
beforeAll(async () => {
  engines = await allEngines((model = modelOf(SOURCE)));
  await engines.replace([{ subject: "user:a", relation: "reader", resource: "file:1" }]);
});

const check = (permission: string, context: object) => engines.check("user:a", permission, "file:1", { context });

test("a negated membership under except removes access on every engine", async () => {
  expect(await check("open", { network: "cafe" })).toBe(false);
  expect(await check("open", { network: "vpn" })).toBe(true);
});

test("a condition that gives no boolean is unknown", async () => {
  expect([await check("share", { plan: "team" }), await check("nag", { plan: "team" })]).toEqual([true, false]);
  expect([await check("share", { plan: "trial" }), await check("nag", { plan: "trial" })]).toEqual([false, false]);
});

test("the bundle holds the very text of the .rego files", () => {
  const isRego = ([name]: readonly [string, unknown]) => name.endsWith(".rego");
  const packed = [...unpack(engines.build.bundle)]
    .filter(isRego)
    .map(([path, content]) => [path.replace(/^[^/]*\//, ""), Buffer.from(content).toString()]);
  expect(Object.fromEntries(packed)).toEqual(Object.fromEntries([...engines.build.files].filter(isRego)));
});

test.each([
  [
    "the formatter changes its meaning",
    "extra(x, xs) := (x in xs) == false",
    /formatting changed the meaning of logic\.rego/,
  ],
  ["its types do not check", 'extra := startswith(null, "a")', /OPA refuses line \d+ of logic\.rego/],
  ["it does not parse", "extra := ) 1", /OPA refuses line \d+ of logic\.rego/],
])("Rego of ours is called our fault, with the code behind it, when %s", async (_, rule, what) => {
  const rego = generateRego(model);
  // In the bundle alone, since the WASM's build would not notice.
  const files = new Map(rego.files).set(
    "logic.rego",
    `${rego.files.get("logic.rego")}\n# From policy.ts:4.\n${rule}\n`,
  );
  await expect(compile(model, { ...rego, files })).rejects.toMatchObject({
    diagnostics: [
      {
        code: "compiler-fault",
        message: expect.stringMatching(new RegExp(`${what.source}.*policy\\.ts:4`)),
        hint: expect.stringContaining("fault of Rolesmith"),
      },
    ],
  });
});
