const INSTANT =
  /^(\d{4})-(\d\d)-(\d\d)[Tt]([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(?:\.(\d{1,9}))?(?:[Zz]|([+-])([01]\d|2[0-3]):([0-5]\d))$/;

/** Milliseconds since 1970 for an RFC 3339 instant. Like `Date.parse`, it drops digits finer than that. */
export function parseInstant(text: string): number | undefined {
  const [, year, month, day, hour, minute, second, fraction = "", sign, zoneHour = 0, zoneMinute = 0] =
    INSTANT.exec(text) ?? [];
  if (year === undefined) return undefined;
  const date = new Date(0);
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  if (date.getUTCMonth() !== Number(month) - 1) return undefined;
  const offset = (sign === "-" ? -1 : 1) * (Number(zoneHour) * 60 + Number(zoneMinute));
  const seconds = (Number(hour) * 60 + Number(minute) - offset) * 60 + Number(second);
  return date.getTime() + seconds * 1000 + Number(`${fraction}000`.slice(0, 3));
}

export const DURATION_UNITS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 } as const;

/** Written so that RE2 and JavaScript read it alike. */
export const DURATION_PART = "([0-9]{1,15})(?:\\.([0-9]{1,3}))?(ms|s|m|h|d)";

/** Whole milliseconds for text such as `1h30m` or `-1.5s`. */
export function parseDuration(text: string): number | undefined {
  if (!new RegExp(`^-?(?:${DURATION_PART})+$`).test(text)) return undefined;
  let total = 0;
  for (const [, whole, fraction = "", unit] of text.matchAll(new RegExp(DURATION_PART, "g"))) {
    const size = DURATION_UNITS[unit as keyof typeof DURATION_UNITS];
    total += Number(whole) * size + (Number(`${fraction}000`.slice(0, 3)) * size) / 1000;
    if (!Number.isSafeInteger(total) || (unit === "ms" && fraction !== "")) return undefined;
  }
  return text.startsWith("-") ? 0 - total : total;
}
