import { BlockList, isIP } from "node:net";
import { type Address, addressOf } from "./address.js";

/** The proxy for a URL, by curl's variables. undici's own reading of them has no ranges, and sends https to `http_proxy`. */
export function proxyFor(url: URL, env: NodeJS.ProcessEnv): Address | undefined {
  const firstSet = (...names: string[]): string | undefined =>
    names.flatMap((name) => [name, name.toUpperCase()]).find((name) => env[name]);
  const name = firstSet(`${url.protocol.slice(0, -1)}_proxy`);
  const exemptions = env[firstSet("no_proxy") ?? ""] ?? "";
  if (!name || exemptions.split(/[\s,]+/).some((entry) => isExempt(url, entry))) return undefined;
  const text = env[name]!;
  return addressOf(name, text.includes("://") ? text : `http://${text}`);
}

function isExempt(url: URL, entry: string): boolean {
  if (entry === "*") return true;
  const [host, pattern] = [bare(url.hostname), bare(entry.toLowerCase())];
  return isIP(host) ? isInRange(host, pattern) : `.${host}`.endsWith(`.${pattern}`);
}

function bare(host: string): string {
  return host.replace(/^\*?\.|\.$|[[\]]/g, "");
}

/** `range` is an address, or a block such as 10.0.0.0/8. */
function isInRange(address: string, range: string): boolean {
  const [family, width] = isIP(address) === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  const [, network = "", bits = width] = /^([^/]+)(?:\/(\d+))?$/.exec(range) ?? [];
  if (isIP(network) !== isIP(address) || Number(bits) > width) return false;
  const block = new BlockList();
  block.addSubnet(network, Number(bits), family);
  return block.check(address, family);
}
