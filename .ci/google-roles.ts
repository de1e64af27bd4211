// Imports Google's predefined roles, and holds the engines to the file itself: every grant, and as many others.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { compile } from "../src/build/compile.js";
import { importIamRoles } from "../src/importers/iam-roles/index.js";
import { startSidecar } from "../src/opa/sidecar.js";
import { connectAuthorizer, loadAuthorizer } from "../src/runtime/index.js";
import { Random } from "../src/samples/random.js";

const SIDECAR_SAMPLE = 1000;

const [suites] = process.argv.slice(2);
if (suites === undefined) {
  console.error("Usage: google-roles.ts <suites folder>");
  process.exit(2);
}
const file = join(suites, "google", "roles.json.gz");
const roles: { name: string; includedPermissions: string[] }[] = JSON.parse(gunzipSync(readFileSync(file)).toString());
const permissions = [...new Set(roles.flatMap((role) => role.includedPermissions))];
const random = new Random(1);

/** Each role is bound to a user of its own, on a level above the project or on the project itself. */
const LEVELS = ["organization:o", "folder:f", "project:p"];
const facts = [
  ...LEVELS.slice(1).map((resource, above) => ({ subject: LEVELS[above]!, relation: "parent", resource })),
  ...roles.map(({ name }, position) => ({
    subject: `user:${position}`,
    relation: name,
    resource: random.pick(LEVELS),
  })),
];
const checkOf = (role: number, permission: string) => ({ subject: `user:${role}`, permission, resource: "project:p" });
const grants = roles.flatMap((role, position) => role.includedPermissions.map((one) => checkOf(position, one)));
const listed = roles.map((role) => new Set(role.includedPermissions));
const others: typeof grants = [];
while (others.length < grants.length) {
  const [role, permission] = [random.below(roles.length), random.pick(permissions)];
  if (!listed[role]!.has(permission)) others.push(checkOf(role, permission));
}

function expectAll(engine: string, checks: typeof grants, answers: readonly boolean[], expected: boolean): void {
  const wrong = checks.filter((_, position) => answers[position] !== expected);
  console.log(`${engine}: ${checks.length - wrong.length} of ${checks.length} ${expected ? "allowed" : "denied"}`);
  for (const check of wrong.slice(0, 5)) console.error(`FAIL ${JSON.stringify(check)}`);
  if (wrong.length > 0) process.exitCode = 1;
}

const scratch = mkdtempSync(join(tmpdir(), "rolesmith-google-"));
try {
  const { model, wasm, bundle } = await compile(importIamRoles(file, { out: join(scratch, "google") }).model);
  const local = await loadAuthorizer(model, { wasm, facts });
  writeFileSync(join(scratch, "bundle.tar.gz"), bundle);
  const sidecar = await startSidecar({ bundles: [join(scratch, "bundle.tar.gz")] });
  try {
    const remote = connectAuthorizer(model, sidecar.url, { timeoutMs: 60_000 });
    await remote.replace(facts);
    for (const checks of [grants, others]) {
      const answers = checks.map(({ subject, permission, resource }) => local.check(subject, permission, resource));
      expectAll("wasm", checks, answers, checks === grants);
      const sample = random.several(SIDECAR_SAMPLE, SIDECAR_SAMPLE, () => random.pick(checks));
      expectAll("sidecar", sample, await remote.checkMany(sample), checks === grants);
    }
  } finally {
    await sidecar.stop();
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
