/** An IPv4 address inside IPv6, such as `::ffff:10.1.2.3`, starts with these bits. */
export const MAPPED_BITS = "0".repeat(80) + "1".repeat(16);

/** An address as its family, 4 or 6, and then its bits. A range is a prefix of that, so one `startsWith` tests it. */
export function addressBits(text: string): string | undefined {
  return text.includes("/") ? undefined : rangeBits(text);
}

export function rangeBits(text: string): string | undefined {
  const [address = "", size, ...rest] = text.split("/");
  const bits = address.includes(":") ? sixBits(address) : fourBits(address);
  const length = size === undefined ? bits?.length : decimal(size);
  if (bits === undefined || length === undefined || length > bits.length || rest.length > 0) return undefined;
  const prefix = bits.slice(0, length);
  if (bits.length === 32) return `4${prefix}`;
  return prefix.startsWith(MAPPED_BITS) ? `4${prefix.slice(MAPPED_BITS.length)}` : `6${prefix}`;
}

/** A leading zero is refused, because some systems read it as octal. */
function decimal(text: string): number | undefined {
  return /^(0|[1-9]\d{0,2})$/.test(text) ? Number(text) : undefined;
}

function fourBits(text: string): string | undefined {
  const bytes = text.split(".").map((part) => decimal(part) ?? 256);
  return bytes.length === 4 && bytes.every((byte) => byte < 256)
    ? bytes.map((byte) => byte.toString(2).padStart(8, "0")).join("")
    : undefined;
}

function sixBits(text: string): string | undefined {
  const halves = text.split("::");
  const [head, tail] = halves.map((half, position) => groupBits(half, position === halves.length - 1));
  if (halves.length === 1) return head?.length === 128 ? head : undefined;
  if (halves.length > 2 || head === undefined || tail === undefined || head.length + tail.length >= 128)
    return undefined;
  return head + tail.padStart(128 - head.length, "0");
}

function groupBits(text: string, endsAddress: boolean): string | undefined {
  const groups = text === "" ? [] : text.split(":");
  const bits = groups.map((group, position) => {
    if (/^[\da-f]{1,4}$/i.test(group)) return parseInt(group, 16).toString(2).padStart(16, "0");
    return endsAddress && position === groups.length - 1 ? fourBits(group) : undefined;
  });
  return bits.includes(undefined) ? undefined : bits.join("");
}
