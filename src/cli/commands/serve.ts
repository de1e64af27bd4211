import { appendFileSync, openSync } from "node:fs";
import { type Command, Option } from "commander";
import { Catalog } from "../../model/catalog.js";
import { nameProblem, typeProblem } from "../../model/names.js";
import type { AccessFlags } from "../../server/settings.js";
import { openPolicy } from "../built-policy.js";
import { parsePort, stopSignal, warn } from "../daemon.js";
import { refusal, type Report } from "../report.js";

interface ServeOptions extends AccessFlags {
  readonly port: number;
  readonly db?: string;
  readonly facts?: string;
  readonly admin?: string[];
  readonly auditLog?: string;
  readonly signingKey?: string;
  readonly signingAlg?: string;
  readonly signingKeyId?: string;
  readonly printOpaConfig?: boolean;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  rolesmith serve google-iam --dev --facts facts.yaml
  rolesmith serve google-iam --dev --print-opa-config > opa.yaml
  rolesmith serve generated/meshagent --host 0.0.0.0 --db postgres://db/rolesmith --admin user:ana \\
    --jwks keys.json --issuer https://id.example.com --audience rolesmith --bundle-token-file token.txt`;

export function addServeCommand(program: Command, report: Report): void {
  const dev = new Option("--dev", "loopback only, and the bearer token is the caller's name");
  program
    .command("serve")
    .description("hold a policy's facts, serve Google's IAMPolicy API over REST and gRPC, and feed OPA sidecars")
    .argument("<policy>", "a name under policies/, a policy folder, or a folder that build wrote")
    .option("--port <number>", "for REST, gRPC and bundles; 0 picks a free one", parsePort, 8080)
    .option("--host <address>", "where to listen", "127.0.0.1")
    .option("--db <file|url>", "a SQLite file or a postgres:// URL (default: <policy>.db)")
    .option("--facts <file>", "facts and custom roles to seed an empty store with")
    .addOption(dev.conflicts(["jwks", "issuer", "audience", "subjectType"]))
    .option("--jwks <file|url>", "the public keys that verify callers' tokens")
    .option("--issuer <iss>", "the issuer that a token must have")
    .option("--audience <aud>", "the audience that a token must have")
    .option("--subject-claim <name>", "the claim that names the caller", "sub")
    .option("--subject-type <type>", "the type of every caller (default: the claim's own, or user)")
    .option("--admin <subject>", "who may write facts and resources; repeatable", collect)
    .option("--bundle-token-file <file>", "the token for bundle downloads (default: $ROLESMITH_BUNDLE_TOKEN)")
    .option("--signing-key <file>", "a PEM private key to sign bundles with")
    .option("--signing-alg <name>", "the signature's algorithm (default: by the key)")
    .option("--signing-key-id <id>", "the key's name in OPA's config")
    .option("--audit-log <file>", "append the audit log here (default: stdout)")
    .option("--print-opa-config", "print a config for sidecars of this server, and exit")
    .option("--json", "when ready, print one line of JSON with the address")
    .addHelpText("after", EXAMPLES)
    .action((policy: string, options: ServeOptions) => serve(policy, options, report));
}

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

async function serve(given: string, options: ServeOptions, report: Report): Promise<void> {
  const { host, port, admin: admins = [], signingKey, signingAlg: algorithm, signingKeyId: keyId } = options;
  const { readBundleToken, readCallers } = await import("../../server/settings.js");
  const { requireServerPackages } = await import("../../server/packages.js");
  const { readText } = await import("../../files/text.js");
  const bundleToken = readBundleToken(options);
  const callers = options.printOpaConfig ? undefined : readCallers(options, bundleToken);
  requireServerPackages((callers && options.db) ?? "");
  if (signingKey === undefined && (algorithm ?? keyId) !== undefined) {
    throw refusal("usage", "--signing-alg and --signing-key-id need --signing-key.");
  }
  const signing = signingKey === undefined ? undefined : { key: readText(signingKey), algorithm, keyId };

  const policy = await openPolicy(given, report);
  if (!policy) return;
  const { model } = policy;
  const catalog = new Catalog(model);
  checkNames(catalog, options);
  const { readFactsFile } = await import("../../files/facts-file.js");
  const seed = options.facts === undefined ? undefined : readFactsFile(options.facts, catalog);
  report.diagnose(seed?.warnings ?? []);

  const stopAsked = stopSignal();
  const [build, { opaConfigFor, startServer }] = await Promise.all([policy.build(), import("../../server/index.js")]);
  if (!callers) {
    const opaConfig = await opaConfigFor({ build, signing, host, port }, !options.dev || bundleToken !== undefined);
    report.print([opaConfig.trimEnd()]);
    return report.answer(true, { opaConfig });
  }
  const { url, opaConfig, stop } = await startServer({
    ...{ build, signing, host, port, callers, admins, bundleToken, seed },
    db: options.db ?? `${model.name}.db`,
    writeAuditLine: lineWriter(options.auditLog),
    warn,
  });
  const ready = { ok: true, policy: model.name, url };
  if (options.json) process.stdout.write(`${JSON.stringify({ ...ready, opaConfig })}\n`);
  report.print([`Serving ${model.name} at ${url} (REST, gRPC and bundles)`]);
  await stopAsked;
  await stop();
  report.answer(true, { ...ready, stopped: true });
}

function checkNames(catalog: Catalog, { admin = [], subjectType }: ServeOptions): void {
  const badAdmin = admin.map((name) => nameProblem(catalog, name)).find(Boolean);
  if (badAdmin) throw refusal("usage", `--admin: ${badAdmin.message}`, badAdmin.hint);
  const badType = subjectType === undefined ? undefined : typeProblem(catalog, subjectType);
  if (badType) throw refusal("usage", `--subject-type: ${badType.message}`, badType.hint);
}

/** A file is written at once, so that a line is there before its call is acknowledged. */
function lineWriter(path: string | undefined): (line: string) => void {
  if (path === undefined) return (line) => process.stdout.write(`${line}\n`);
  const file = openSync(path, "a", 0o600);
  return (line) => appendFileSync(file, `${line}\n`);
}
