import { resolve } from "node:path";
import type { Command } from "commander";
import type { Build } from "../../build/compile.js";
import type { Signer } from "../../build/sign.js";
import type { LoadedPolicy } from "../../loader/index.js";
import { type Diagnostic, error } from "../../model/diagnostic.js";
import { packageName } from "../../model/model.js";
import { quote } from "../../model/suggest.js";
import { cleanUpOnExit } from "../clean-up.js";
import { loadPolicies, policyFolders, spanIn, watchPolicies } from "../policies.js";
import { escapeControls, pathLabel } from "../print/terminal.js";
import { refusal, type Report } from "../report.js";

interface BuildOptions {
  readonly out: string;
  readonly watch?: boolean;
  readonly check?: boolean;
  readonly signingKey?: string;
}

interface BuildResult {
  readonly name: string;
  readonly directory: string;
  readonly files: readonly string[];
  readonly stale?: readonly string[];
}

const EXAMPLES = `
Examples:
  rolesmith build                      every policy under policies/
  rolesmith build meshagent            one policy, into generated/meshagent/
  rolesmith build ./access --out dist  a policy folder, into dist/<name>/
  rolesmith build --check              in CI: fail if generated/ is stale
  rolesmith build --signing-key k.pem  sign each bundle.tar.gz, under the key id "rolesmith"

An RSA key signs with RS256, and an EC key with ES256, ES384 or ES512, by its curve.
--check compares bytes, so a signed bundle is fresh only when --check is given the same RSA key.
An EC signature differs each time, and cannot be checked. Sign into an --out that you do not commit.`;

export function addBuildCommand(program: Command, report: Report): void {
  program
    .command("build")
    .description("compile policies to Rego, an OPA bundle, WASM and a typed client")
    .argument("[policy...]", "names under policies/, or policy folders (default: all)")
    .option("--out <dir>", "write each policy to <dir>/<name>/", "generated")
    .option("--check", "write nothing; exit 1 if the output is stale")
    .option("--watch", "build again whenever a policy changes")
    .option("--signing-key <file>", "sign bundle.tar.gz with this private key (PEM)")
    .option("--json", "print one JSON document")
    .addHelpText("after", EXAMPLES)
    .action((given: string[], options: BuildOptions) => build(given, options, report));
}

async function build(given: readonly string[], options: BuildOptions, report: Report): Promise<void> {
  if (options.watch) return watchPolicies(await policyFolders(given, report), report);
  const { out, check, signingKey } = options;
  const signer = signingKey === undefined ? undefined : await readSigner(signingKey, check);
  const policies = await loadPolicies(await policyFolders(given, report), report);
  report.diagnose(nameClashes(policies));
  if (report.failed) return;
  const { meaningWarnings } = await import("../../analysis/warnings.js");
  for (const { folder, model } of policies)
    report.diagnose(meaningWarnings(model, report.progress).map((one) => ({ ...one, at: spanIn(folder, one.at) })));
  cleanUpOnExit();
  const { compile } = await import("../../build/compile.js");
  const builds = await report.each(policies, async ({ model }) => {
    report.progress(`compiling ${model.name}`);
    return signed(await compile(model), signer);
  });
  // Nothing is written until every policy has compiled.
  if (report.failed) return;
  const results = await report.each(builds, (built) =>
    (check ? compare : write)(built, resolve(out, built.model.name), report),
  );
  const fresh = results.every(({ stale }) => !stale?.length);
  if (!fresh) report.print(["Run the same command without --check to bring the output up to date."]);
  report.answer(fresh, { policies: results });
}

async function readSigner(file: string, check = false): Promise<Signer> {
  const { readText } = await import("../../files/text.js");
  const { Signer } = await import("../../build/sign.js");
  const signer = new Signer({ key: readText(file) });
  if (check && signer.algorithm.startsWith("ES")) {
    const message = "An EC signature differs each time, so --check cannot compare it.";
    throw refusal("signing-key", message, "Check an unsigned build, or sign with an RSA key.");
  }
  return signer;
}

async function signed(built: Build, signer: Signer | undefined): Promise<Build> {
  if (!signer) return built;
  const { signBundle } = await import("../../build/sign.js");
  const bundle = await signBundle(built.bundle, signer);
  return { ...built, bundle, files: new Map(built.files).set("bundle.tar.gz", bundle) };
}

async function write(built: Build, directory: string, report: Report): Promise<BuildResult> {
  const { writeBuild } = await import("../../build/output.js");
  await writeBuild(built, directory);
  report.print([`${report.palette.green("built")} ${built.model.name} -> ${pathLabel(directory)}`]);
  return { name: built.model.name, directory, files: [...built.files.keys()] };
}

async function compare(built: Build, directory: string, report: Report): Promise<BuildResult> {
  const { staleFiles } = await import("../../build/output.js");
  const stale = await staleFiles(built, directory);
  const verdict = stale.length > 0 ? report.palette.red("stale") : report.palette.green("fresh");
  report.print([`${verdict} ${pathLabel(directory)}`, ...stale.map((file) => `  ${escapeControls(file)}`)]);
  return { name: built.model.name, directory, files: [...built.files.keys()], stale };
}

/** `a-b` and `a_b` share a Rego package, and `A` and `a` share a folder on macOS and Windows. */
function nameClashes(policies: readonly LoadedPolicy[]): Diagnostic[] {
  const firsts = new Map<string, LoadedPolicy>();
  return policies.flatMap((policy) => {
    const { name, at } = policy.model;
    const key = packageName(name).toLowerCase();
    const first = firsts.get(key);
    if (!first) {
      firsts.set(key, policy);
      return [];
    }
    const message = `The policy name ${quote(name)} is taken by ${quote(first.model.name)} in ${pathLabel(first.folder)}.`;
    const place = spanIn(policy.folder, at);
    return error("duplicate-policy", place, message, "Rename one: each needs an output folder and a Rego package.");
  });
}
