import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { progressTo } from "../../src/cli/progress.js";
import { connectAuthorizer, loadAuthorizer } from "../../src/runtime/index.js";
import { fact, folderWith, sidecarFor } from "../support/engines.js";
import { catalogueFiles, KEYS, ROLES } from "../support/large-catalogue.js";
import { rolesmith } from "./support.js";

const inFolder = (folder: string, files: Record<string, string>) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`policies/${folder}/${name}`, text]));
const lacking = KEYS.find((key) => !ROLES["roles/r1"]!.includes(key))!;
const cwd = folderWith({
  ...inFolder("large", catalogueFiles()),
  ...inFolder("wider", catalogueFiles({ ...ROLES, "roles/r1": [...ROLES["roles/r1"]!, lacking] })),
});
const built = (name: string) => readFileSync(join(cwd, "generated/large", name));

beforeAll(async () => expect((await rolesmith(cwd, "build large")).exitCode).toBe(0));

test("a large catalogue goes into data.json and a packed Model, and both engines give just what each role lists", async () => {
  const model = JSON.parse(built("model.json").toString());
  expect([model.format, existsSync(join(cwd, "generated/large/data.json"))]).toEqual([2, true]);
  const facts = [fact("org:o", "parent", "project:p"), fact("user:a", "roles/r1", "org:o")];
  const remote = connectAuthorizer(model, (await sidecarFor([{ bundle: built("bundle.tar.gz") }])).url);
  await remote.replace(facts);
  for (const engine of [await loadAuthorizer(model, { wasm: built("policy.wasm"), facts }), remote]) {
    const checks = KEYS.map((permission) => ({ subject: "user:a", permission, resource: "project:p" }));
    const answers = await engine.checkMany(checks);
    expect(KEYS.filter((_, position) => answers[position])).toEqual(ROLES["roles/r1"]);
    expect((await engine.listPermissions("user:a", "project:p")).permissions).toEqual(ROLES["roles/r1"]!.toSorted());
  }
});

test("diff names the one grant that was added, against the packed Model", async () => {
  const { stdout } = await rolesmith(cwd, "diff generated/large/model.json wider");
  expect(stdout.match(/^\S+: \w+$/gm)).toEqual([`org.${lacking}: wider`, `project.${lacking}: wider`]);
  expect(stdout).toContain("user:someone is roles/r1 of org:1");
});

test("a matrix that is too large for a grid is a list, and one role of it is a grid", async () => {
  expect((await rolesmith(cwd, "matrix large --type org")).stdout).toContain("too many for a grid");
  const { stdout } = await rolesmith(cwd, "matrix large --role roles/r1 --format csv");
  const lines = stdout.split("\n").filter((line) => line.startsWith("project,parent.roles/r1,"));
  expect(lines.map((line) => line.split(",").slice(2, 4))).toEqual(ROLES["roles/r1"]!.map((key) => [key, "inherited"]));
  const misspelt = await rolesmith(cwd, "matrix large --type org --role roles/s1");
  expect([misspelt.exitCode, misspelt.stderr]).toEqual([2, expect.stringContaining('Did you mean "roles/r1"?')]);
});

test("progress is told only of work that takes long", () => {
  let now = 0;
  const said: string[] = [];
  const progress = progressTo(
    (line) => said.push(line),
    false,
    () => now,
  );
  progress("reading");
  for (let done = 0; done < 25; done++, now += 1000) progress("asking", done, 25);
  expect(said).toEqual(["asking: 10 of 25…", "asking: 20 of 25…"]);
});
