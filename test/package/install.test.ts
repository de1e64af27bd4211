import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { basename, join, resolve } from "node:path";
import { execa } from "execa";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { folderWith } from "../support/engines.js";
import { samplesIn } from "../support/manual.js";
import { projectWith } from "../support/projects.js";
import { FILES, PRISMA } from "./next-app.js";

const LONG = 1_200_000;
let tarball: string;

beforeAll(async () => {
  const destination = folderWith({});
  const { stdout } = await execa("npm", ["pack", "--silent", "--pack-destination", destination]);
  tarball = join(destination, stdout.split("\n").at(-1));
}, LONG);

async function freePort() {
  const server = createServer();
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const { port } = server.address();
  await new Promise((closed) => server.close(closed));
  return port;
}

test("publint and are-the-types-wrong find no fault", { timeout: LONG }, async () => {
  await expect(execa("npx", ["publint", "run", tarball, "--strict"])).resolves.toMatchObject({ exitCode: 0 });
  await expect(
    execa("npx", ["attw", tarball, "--profile", "esm-only", "--no-definitely-typed"]),
  ).resolves.toMatchObject({ exitCode: 0 });
});

test("Google's roles and an IAM policy import from the package alone", { timeout: LONG }, async () => {
  const cwd = folderWith({
    "package.json": "{}",
    "roles.yaml": "name: roles/run.invoker\nincludedPermissions: [run.routes.invoke]",
    "export.yaml":
      "bindings:\n- { role: roles/run.invoker, members: [allUsers] }\n- { role: roles/viewer, members: [allUsers] }",
  });
  await execa("npm", ["install", tarball], { cwd });
  const rolesmith = async (args: string) => (await execa("npx", ["rolesmith", ...args.split(" ")], { cwd })).stdout;
  expect(await rolesmith("import iam export.yaml --resource projects/p1")).toContain('relation: "roles/viewer"');
  await rolesmith("import iam-roles roles.yaml --out policies/gcp");
  await rolesmith("import iam export.yaml --resource projects/p1 --policy gcp --out facts.yaml");
  expect(await rolesmith("check gcp user:ana run.routes.invoke project:p1 --facts facts.yaml")).toMatch(/allow/i);
});

test("a Next.js app's policy uses its workspace, alias, zod and Prisma types", { timeout: LONG }, async () => {
  const root = projectWith(FILES);
  const cwd = join(root, "web");
  const npx = (args: string) =>
    execa("npx", args.split(" "), {
      cwd,
      env: { NEXT_TELEMETRY_DISABLED: "1", NODE_ENV: undefined },
      reject: false,
      all: true,
    });
  const succeeds = async (args: string) => {
    const { exitCode, all } = await npx(args);
    expect(exitCode, all).toBe(0);
    return all;
  };
  await execa("npm", ["install", "--no-audit", "--workspace", "web", tarball], { cwd: root });
  cpSync(projectWith(PRISMA), root, { recursive: true });

  await succeeds("rolesmith build");
  expect(readFileSync(join(cwd, "generated/app/model.json"), "utf8")).not.toContain(basename(root));
  await succeeds("rolesmith test --update");
  await succeeds("next build");
  expect(readFileSync(join(cwd, ".next/server/app/index.html"), "utf8")).toContain("<p>true false true false</p>");

  for (const args of ["init -q", "add -A", "-c user.name=test -c user.email=test@example.com commit -qm first"])
    await execa("git", args.split(" "), { cwd: root });
  // The policy takes a value from zod, so the app's other use of it is tried, and lacks its environment.
  const warnings = (await succeeds("rolesmith diff app@HEAD app")).match(/.*warning.*/g);
  expect(warnings).toEqual([expect.stringMatching(/invites\.tsx:9:1: .*goes on without this statement.*SHOP_URL/)]);
  const plans = FILES["plans/src/index.ts"].replace("free: 3", "free: 4").replace('["owner"]', '["guest"]');
  writeFileSync(join(root, "plans/src/index.ts"), plans);
  const diff = await npx("rolesmith diff app@HEAD app --facts facts.csv");
  expect(diff.exitCode, diff.all).toBe(1);
  for (const words of ["doc.edit: wider", "can_invite", "user:bo"]) expect(diff.stdout).toContain(words);
  expect((await npx("rolesmith build --check")).exitCode).toBe(1);
  expect((await npx("rolesmith test")).exitCode).toBe(1);
});

// ROLESMITH_INSTALL=git installs the committed tree by its git URL instead, which takes minutes longer.
test("the README leads from an empty folder to a route that answers 200 and 403", { timeout: LONG }, async () => {
  const cwd = folderWith({});
  const shell = (script: string) => execa("bash", ["-ec", script], { cwd });
  const [fromGit, setUp, serve] = samplesIn("README.md", "sh");
  await shell("npm init -y");
  await shell(
    process.env.ROLESMITH_INSTALL === "git"
      ? fromGit.replace("../rolesmith", JSON.stringify(resolve()))
      : `npm install ${JSON.stringify(tarball)}`,
  );
  await shell(setUp);
  expect(
    ["better-sqlite3", "pg", "jose", "@grpc"].filter((name) => existsSync(join(cwd, "node_modules", name))),
  ).toEqual([]);

  for (const type of ["commonjs", "module"]) {
    await shell(`npm pkg set type=${type} && npx rolesmith build --check`);
    const port = String(await freePort());
    writeFileSync(join(cwd, "server.mts"), samplesIn("README.md", "ts").at(-1).replace("3000", port));
    const [start, ...requests] = serve.replaceAll("3000", port).trim().split("\n");
    const server = execa("bash", ["-c", start.replace("&", "")], {
      cwd,
      detached: true,
      reject: false,
      stderr: "inherit",
    });
    onTestFinished(() => void (server.exitCode === null && process.kill(-server.pid)));
    expect(requests.map((line) => line.slice(-3))).toEqual(["200", "403"]);
    for (const line of requests) {
      await vi.waitFor(async () => expect((await shell(line)).stdout).toContain(`HTTP/1.1 ${line.slice(-3)}`), {
        timeout: 60_000,
        interval: 500,
      });
    }
  }
});
