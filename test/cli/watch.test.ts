import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { projectWith, ruleSource } from "../support/projects.js";
import { spawnRolesmith } from "./support.js";

test("build --watch follows a workspace package's source, and the config that finds it", async () => {
  const aliasTo = (target: string) => JSON.stringify({ compilerOptions: { paths: { "@/*": [target] } } });
  const cwd = projectWith(
    {
      "tsconfig.json": { extends: "./config/base.json" },
      "config/base.json": aliasTo("../first/*"),
      "policies/app/policy.ts": ruleSource('import { NAME } from "@/name";', "(name: string) => name === NAME"),
      "first/name.ts": 'export { NAME } from "kit";',
      "second/name.ts": 'export const NAME = "by-config";',
      "packages/kit/index.tsx": 'export const NAME = "at-first";',
    },
    { "node_modules/kit": "packages/kit" },
  );
  const watcher = spawnRolesmith(cwd, "build --watch");
  onTestFinished(() => void watcher.kill());
  const builds = (name: string) =>
    vi.waitFor(() => expect(readFileSync(join(cwd, "generated/app/model.json"), "utf8")).toContain(name), 90_000);

  await builds("at-first");
  writeFileSync(join(cwd, "packages/kit/index.tsx"), 'export const NAME = "by-package";');
  await builds("by-package");
  writeFileSync(join(cwd, "config/base.json"), aliasTo("../second/*"));
  await builds("by-config");
});
