/** Imports OpenFGA's own tests and runs them on all three engines. Usage: openfga-suites.ts <suites folder> [filter] */
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { importOpenFga } from "../src/importers/openfga/index.js";
import { DiagnosticError } from "../src/model/diagnostic.js";
import { readSuite, runSuite } from "../src/testing/suite.js";

/** Each has a permission that depends on its own absence. */
const REFUSED = ["false_butnot_cycle_return_false.fga.yaml", "true_butnot_cycle_return_false.fga.yaml"];

/** A production model, whose store file has a name of its own. */
const OPENLANE = join("openlane", "tests", "tests.yaml");

const [suites, filter = ""] = process.argv.slice(2);
if (suites === undefined) stop("Usage: openfga-suites.ts <suites folder> [name filter]");
const root = join(suites, "openfga");
const files = readdirSync(root, { recursive: true, encoding: "utf8" })
  .filter((file) => (file.endsWith(".fga.yaml") || file === OPENLANE) && file.includes(filter))
  .sort();
if (files.length === 0) stop(`No store file under ${root} matches.`);

const scratch = mkdtempSync(join(tmpdir(), "rolesmith-openfga-"));
const totals = new Map<string, number>();
const failures: string[] = [];

function stop(message: string): never {
  console.error(message);
  process.exit(2);
}

function count(file: string, what: string, amount = 1): void {
  const key = `${file.split(/[\\/]/)[0]}: ${what}`;
  totals.set(key, (totals.get(key) ?? 0) + amount);
}

async function run(file: string, out: string): Promise<void> {
  const { model, assertions, leftOut } = importOpenFga(join(root, file), { out });
  if (REFUSED.includes(basename(file))) throw new Error("It was imported, but should have been refused.");
  count(file, "files imported");
  for (const group of leftOut) count(file, `${group.kind}s left out. ${group.reason}`, group.count);
  const carried = Object.entries(assertions);
  for (const [kind, amount] of carried) count(file, `${kind} assertions carried over`, amount);
  if (carried.every(([, amount]) => amount === 0)) return;
  const result = await runSuite(readSuite({ folder: out, model }));
  const cases = result.files.flatMap((caseFile) => caseFile.cases);
  const failed = cases.filter(({ passed }) => !passed);
  count(file, "assertions passed on all three engines", cases.length - failed.length);
  if (result.passed) return;
  const details = failed.map(({ question, expected, actual }) => JSON.stringify({ question, expected, actual }));
  throw new Error(details.join("\n  ") || JSON.stringify(result.golden?.passed ? result.files : result.golden));
}

const queue = files.entries();
async function work(): Promise<void> {
  for (const [index, file] of queue) {
    try {
      await run(file, join(scratch, `store-${index}`));
    } catch (thrown) {
      const ownAbsence =
        thrown instanceof DiagnosticError && thrown.diagnostics.every(({ code }) => code === "own-absence");
      if (ownAbsence && REFUSED.includes(basename(file)))
        count(file, "files refused, for depending on their own absence");
      else failures.push(`FAIL ${file}\n  ${(thrown as Error).message}`);
    }
  }
}

try {
  // Importing blocks this process, and meanwhile OPA builds the other workers' policies.
  await Promise.all(Array.from({ length: Math.min(4, availableParallelism()) }, work));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
const missing = filter ? [] : [...REFUSED, OPENLANE].filter((name) => !files.some((file) => file.endsWith(name)));
failures.push(...missing.map((name) => `FAIL ${name} is not in the suite.`));
for (const key of [...totals.keys()].sort()) console.log(`${String(totals.get(key)).padStart(5)}  ${key}`);
for (const failure of failures) console.error(failure);
process.exitCode = failures.length > 0 ? 1 : 0;
