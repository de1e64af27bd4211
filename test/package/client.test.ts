import { cpSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { execa } from "execa";
import { beforeAll, describe, expect, test } from "vitest";
import { folderWith } from "../support/engines.js";

const LONG = 1_200_000;

const TOOLS = {
  bun: "1.5.0",
  deno: "2.9.6",
  vite: "8.4.4",
  "typescript-5.4": "npm:typescript@5.4.5",
  "typescript-5": "npm:typescript@5.9.3",
  "typescript-6": "npm:typescript@6.0.3",
  "typescript-7": "npm:typescript@7.1.2",
};

const POLICY = `import { allOf, policy, principal, type Request, resource, rule, when } from "rolesmith";
const user = principal("user");
const small = when(({ context }: Request<{ size: number }>) => context.size < 10);
const doc = resource("doc").roles({ owner: user }).permissions((doc) => ({ edit: allOf(doc.owner, small) }));
const greet = rule(({ name }: { name: string }) => "hi " + name);
export default policy("app", { types: [user, doc], rules: { greet } });
`;

/** The expected errors show that the types were found, and are not just `any`. */
const program = (client: string) => `import { load } from "./generated/app/${client}";
declare const console: { log(text: string): void };

void load({ facts: [{ subject: "user:ana", relation: "owner", resource: "doc:a" }] }).then((authz) => {
  const answers = [1, 99].map((size) => authz.check("user:ana", "edit", "doc:a", { context: { size } }));
  console.log([...answers, authz.rules.greet({ name: "bo" })].join());
  return (requests: Parameters<typeof authz.checkMany>[0]) => {
    authz.checkMany([...requests]);
    [{ subject: "user:ana", permission: "edit", resource: "doc:a" }] satisfies typeof requests;
    // @ts-expect-error
    authz.check("user:ana", "edti", "doc:a");
    // @ts-expect-error
    authz.check("user:ana", "edit", "doc:a", { context: { sise: 1 } });
    // @ts-expect-error
    authz.write({ add: [{ subject: "user:*", relation: "owner", resource: "doc:a" }] });
  };
});
`;
const ANSWERS = "true,false,hi bo";

let root: string;
const run = async (cwd: string, file: string, ...args: string[]) => {
  const env = { NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1", DENO_DIR: join(root, ".deno"), DO_NOT_TRACK: "1" };
  const { all, exitCode } = await execa(file, args, { cwd, env, all: true, reject: false, preferLocal: true });
  expect(exitCode, all).toBe(0);
  return all;
};

beforeAll(async () => {
  root = folderWith({
    "package.json": JSON.stringify({ type: "module", devDependencies: TOOLS }),
    "policies/app/policy.ts": POLICY,
    "main.ts": program("index.ts"),
    "bare.ts": program("index"),
  });
  // From a copy, since packing empties dist/ while another test file may be packing it.
  const copy = folderWith({});
  for (const name of ["package.json", "tsconfig.json", "tsconfig.build.json", "src"])
    cpSync(name, join(copy, name), { recursive: true });
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"), "junction");
  const { stdout } = await execa("npm", ["pack", "--silent", "--pack-destination", root], { cwd: copy });
  await run(root, "npm", "install", `./${stdout.split("\n").at(-1)}`);
  await run(root, "rolesmith", "build");
}, LONG);

test("Bun runs the client, and bundles it", async () => {
  expect(await run(root, "bun", "main.ts")).toBe(ANSWERS);
  await run(root, "bun", "build", "bare.ts", "--outfile", "bun/main.js");
  expect(await run(root, "node", "bun/main.js")).toBe(ANSWERS);
});

test("Deno checks the whole folder's types, and runs the client with no permissions", async () => {
  await run(root, "deno", "check", "main.ts", "generated");
  expect(await run(root, "deno", "run", "main.ts")).toBe(ANSWERS);
});

test("Vite builds it for a browser with no warning of a Node module, and for a server", async () => {
  writeFileSync(join(root, "index.html"), '<script type="module" src="/bare.ts"></script>');
  const build = `{ modulePreload: false, rolldownOptions: { output: { entryFileNames: "main.js" } } }`;
  writeFileSync(join(root, "vite.config.js"), `export default { build: ${build} };`);
  expect(await run(root, "vite", "build", "--outDir", "browser")).not.toContain("externalized");
  expect(await run(root, "node", "browser/main.js")).toBe(ANSWERS);
  await run(root, "vite", "build", "--ssr", "bare.ts", "--outDir", "server");
  expect(await run(root, "node", "server/main.js")).toBe(ANSWERS);
});

describe("tsc, at its strictest and with the types of neither the DOM nor Node", () => {
  const STRICTEST = {
    target: "es2022",
    lib: ["es2022"],
    types: [],
    strict: true,
    skipLibCheck: false,
    declaration: true,
    isolatedModules: true,
    verbatimModuleSyntax: true,
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
    noPropertyAccessFromIndexSignature: true,
    noUnusedLocals: true,
    noUnusedParameters: true,
  };

  test.each([
    ["5.4", "module", "esnext", "bundler"],
    ["5.4", "commonjs", "nodenext", "nodenext"],
    ["5", "commonjs", "commonjs", "node10"],
    ["5", "module", "esnext", "node10"],
    ["5", "module", "node16", "node16"],
    ["5", "commonjs", "node16", "node16"],
    ["6", "module", "preserve", "bundler"],
    ["6", "module", "nodenext", "nodenext"],
    ["6", "commonjs", "nodenext", "nodenext"],
    ["7", "module", "esnext", "bundler"],
    ["7", "module", "nodenext", "nodenext"],
    ["7", "commonjs", "node16", "node16"],
  ])("TypeScript %s, a %s project, module %s, resolution %s", async (version, type, module, moduleResolution) => {
    const cwd = join(root, "project");
    rmSync(cwd, { recursive: true, force: true });
    cpSync(join(root, "generated/app/index.ts"), join(cwd, "generated/app/index.ts"));
    const newer = version === "5.4" ? {} : { erasableSyntaxOnly: true, isolatedDeclarations: true };
    // The program is CommonJS too, so only the client may keep to verbatimModuleSyntax.
    const main = type === "commonjs" ? `// @ts-ignore\n${program("index.js")}` : program("index.js");
    const compilerOptions = { ...STRICTEST, ...newer, module, moduleResolution, rootDir: ".", outDir: "out" };
    writeFileSync(join(cwd, "main.ts"), main);
    writeFileSync(join(cwd, "package.json"), JSON.stringify({ type }));
    writeFileSync(join(cwd, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    await run(cwd, "node", join(root, `node_modules/typescript-${version}/bin/tsc`));
    expect(await run(cwd, "node", "--no-warnings", "out/main.js")).toBe(ANSWERS);
  });
});
