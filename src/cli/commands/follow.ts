import { type Command, InvalidArgumentError, Option } from "commander";
import { LEAST_STALENESS_MS } from "../../model/limits.js";
import { modelOf } from "../built-policy.js";
import { parsePort, stopSignal, warn } from "../daemon.js";
import { refusal, type Report } from "../report.js";

interface FollowOptions {
  readonly server?: string;
  readonly opa: string;
  readonly maxStaleness: number;
  readonly host: string;
  readonly port: number;
  readonly bundleTokenFile?: string;
  readonly opaTokenFile?: string;
  readonly publicKey?: string;
  readonly signingAlg?: string;
  readonly signingKeyId?: string;
  readonly printOpaConfig?: boolean;
  readonly printOpaAuthz?: boolean;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  rolesmith follow meshagent --server http://127.0.0.1:8080 --public-key public.pem --print-opa-config > opa.yaml
  rolesmith follow meshagent --print-opa-authz > authz.rego
  rolesmith follow generated/meshagent --server http://127.0.0.1:8080 --opa http://127.0.0.1:8181 --port 8282`;

const MILLIS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

export function addFollowCommand(program: Command, report: Report): void {
  const staleness = new Option("--max-staleness <time|off>", "how long OPA may answer without word from the server");
  program
    .command("follow")
    .description("keep an OPA sidecar's facts equal to a server's, by patches")
    .argument("<policy>", "a name under policies/, a policy folder, or a folder that build wrote")
    .option("--server <url>", "the address of rolesmith serve")
    .option("--opa <url>", "the address of the sidecar", "http://127.0.0.1:8181")
    .addOption(staleness.argParser(parseStaleness).default(MILLIS.m, "60s"))
    .option("--port <number>", "for /health, /ready and /metrics; 0 picks a free one", parsePort, 0)
    .option("--host <address>", "where those listen", "127.0.0.1")
    .option("--bundle-token-file <file>", "the server's bundle token (default: $ROLESMITH_BUNDLE_TOKEN)")
    .option("--opa-token-file <file>", "the token that lets it write to OPA (default: $ROLESMITH_OPA_TOKEN)")
    .option("--print-opa-config", "print a config for the sidecar, and exit")
    .option("--public-key <file>", "for that config: the PEM key that verifies the server's bundles")
    .option("--signing-alg <name>", "the signature's algorithm (default: by the key)")
    .option("--signing-key-id <id>", "the key's name in that config")
    .addOption(
      new Option("--print-opa-authz", "print a policy that lets only the follower write to OPA, and exit").conflicts(
        "printOpaConfig",
      ),
    )
    .option("--json", "once it listens, print one line of JSON with the address")
    .addHelpText("after", EXAMPLES)
    .action((policy: string, options: FollowOptions) => run(policy, options, report));
}

function parseStaleness(text: string): number {
  if (text === "off") return Infinity;
  const [, amount, unit = "s"] = /^(\d{1,9}(?:\.\d+)?)(ms|s|m|h)$/.exec(text) ?? [];
  const millis = Number(amount) * MILLIS[unit as keyof typeof MILLIS];
  if (millis >= LEAST_STALENESS_MS) return millis;
  throw new InvalidArgumentError(`Expected a time such as 500ms, 30s or 5m, from ${LEAST_STALENESS_MS}ms, or off.`);
}

/** The text is not repeated, since it may hold a password. */
function checkUrl(flag: string, text: string | undefined): string {
  if (text === undefined) throw refusal("usage", `follow needs ${flag} <url>.`);
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password && !/[?#]/.test(text)) return text;
  throw refusal("usage", `${flag} must be an http or https URL, with no user name, password or query.`);
}

async function run(given: string, options: FollowOptions, report: Report): Promise<void> {
  if (options.printOpaConfig || options.printOpaAuthz) return printSetup(given, options, report);
  if ((options.publicKey ?? options.signingAlg ?? options.signingKeyId) !== undefined) {
    const hint = "OPA verifies the bundle, so give them with --print-opa-config.";
    throw refusal("usage", "--public-key, --signing-alg and --signing-key-id do nothing while following.", hint);
  }
  const [server, opa] = [checkUrl("--server", options.server), checkUrl("--opa", options.opa)];
  const { readBundleToken, readToken } = await import("../../server/settings.js");
  const bundleToken = readBundleToken(options);
  const opaToken = readToken("OPA", options.opaTokenFile, "ROLESMITH_OPA_TOKEN");
  const model = await modelOf(given, report);
  if (!model) return;

  const stopAsked = stopSignal();
  const { FollowerProcess } = await import("../../server/follower.js");
  const { host, port, maxStaleness } = options;
  const maxStalenessMs = maxStaleness === Infinity ? undefined : maxStaleness;
  const follower = new FollowerProcess({ model, server, opa, bundleToken, opaToken, maxStalenessMs, host, port, warn });
  const started = { ok: true, policy: model.name, url: await follower.start() };
  if (options.json) process.stdout.write(`${JSON.stringify(started)}\n`);
  report.print([`Following ${server} into ${opa}. Readiness is at ${started.url}/ready`]);
  await stopAsked;
  follower.stop();
  report.answer(true, { ...started, stopped: true });
}

async function printSetup(given: string, options: FollowOptions, report: Report): Promise<void> {
  const { publicKey, signingAlg: algorithm, signingKeyId: keyId } = options;
  if (publicKey === undefined && (algorithm ?? keyId) !== undefined)
    throw refusal("usage", "--signing-alg and --signing-key-id need --public-key.");
  const url = options.printOpaConfig ? checkUrl("--server", options.server) : undefined;
  const policy = (await modelOf(given, report))?.name;
  if (policy === undefined) return;
  const { opaAuthorization, opaConfig } = await import("../../server/bundles/opa-config.js");
  const { verifyingKey } = await import("../../build/sign.js");
  const { readText } = await import("../../files/text.js");
  const key = publicKey === undefined ? undefined : verifyingKey({ key: readText(publicKey), algorithm, keyId });
  const text =
    url === undefined ? opaAuthorization(policy) : opaConfig({ policy, url, token: true, key, isFollowed: true });
  if (url !== undefined && !key) warn("With no --public-key, this config does not verify bundles.");
  report.print([text.trimEnd()]);
  report.answer(true, { [url === undefined ? "opaAuthz" : "opaConfig"]: text });
}
