import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { inTurns } from "../measure.js";
import { ratio, targetTable } from "../tables.js";
import type { Section } from "./section.js";

const TSC_FLAGS =
  "--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2023 --lib es2023".split(" ");

/** Roles in chains of five, each with a permission of its own. */
function policyWith(roles: number): string {
  const indexes = Array.from({ length: roles }, (_, index) => index);
  return `import { anyOf, policy, principal, resource } from "rolesmith";
const user = principal("user");
const group = resource("group").roles({ member: [user, "group#member"] });
const app = resource("app")
  .roles({ ${indexes.map((index) => `role${index}: { holders: [user, "group#member"], includes: [${index % 5 ? `"role${index - 1}"` : ""}] }`).join(",\n")} })
  .permissions((app) => ({ ${indexes.map((index) => `can${index}: anyOf(app.role${index}, app.role${(index * 7) % roles})`).join(",\n")} }));
export default policy("wide", { types: [user, group, app] });`;
}

export const rolesmith = (...args: string[]): Promise<unknown> =>
  execa(process.execPath, ["dist/cli/main.js", ...args], { reject: false }).then(({ exitCode, stderr }) => {
    if (exitCode !== 0 && exitCode !== 1) throw new Error(stderr);
  });

/** Inside the project, so that `tsc` finds the package by its own name. */
export async function inScratch<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  mkdirSync(".tmp", { recursive: true });
  const folder = mkdtempSync(".tmp/bench-");
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Milliseconds of whole commands, run from the compiled package as a user runs them. */
function buildCosts(): Promise<Record<"build" | "tsc" | "fewRoles" | "manyRoles" | "diff", number>> {
  return inScratch(async (folder) => {
    cpSync("policies/meshagent", join(folder, "meshagent"), { recursive: true });
    cpSync("policies/meshagent", join(folder, "wider"), { recursive: true });
    const project = join(folder, "wider/project.ts");
    writeFileSync(
      project,
      readFileSync(project, "utf8").replace('"service_account_creator",', '"billing_manager", $&'),
    );
    for (const roles of [30, 300]) {
      mkdirSync(join(folder, `${roles}`));
      writeFileSync(join(folder, `${roles}/policy.ts`), policyWith(roles));
    }
    const build = (name: string) => () => rolesmith("build", join(folder, name), "--out", join(folder, "out"));
    const check = (): unknown =>
      execa(process.execPath, ["node_modules/typescript/bin/tsc", ...TSC_FLAGS, join(folder, "meshagent/policy.ts")]);
    const [buildMillis, tsc, fewRoles, manyRoles, diff] = (await inTurns(
      [
        build("meshagent"),
        check,
        build("30"),
        build("300"),
        () => rolesmith("diff", join(folder, "meshagent"), join(folder, "wider")),
      ],
      3,
    )) as [number, number, number, number, number];
    return { build: buildMillis, tsc, fewRoles, manyRoles, diff };
  });
}

export const building: Section = async () => {
  const { build, tsc, fewRoles, manyRoles, diff } = await buildCosts();
  return {
    markdown: targetTable([
      ratio("Building MeshAgent against `tsc` checking it", 2, [build, tsc]),
      ratio("Building 300 roles against 30", 12, [manyRoles, fewRoles]),
      ratio("`diff` of one added role in MeshAgent against a build", 2, [diff, build]),
    ]),
  };
};
