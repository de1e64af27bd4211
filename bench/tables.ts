/** Three significant digits, which is all that a shared machine can give. */
export function rounded(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 2 });
}

export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export function sizeText(size: number): string {
  return size >= 1e6 ? `${size / 1e6}M` : size >= 1000 ? `${size / 1000}k` : "no";
}

export interface Target {
  readonly what: string;
  readonly bound: "at least" | "at most";
  readonly limit: number;
  /** Every one must keep to the limit. */
  readonly measured: readonly number[];
  readonly unit?: string;
}

export function targetTable(targets: readonly Target[]): string {
  const rows = targets.map(({ what, bound, limit, measured, unit = "×" }) => {
    const isMet = measured.every((value) => (bound === "at least" ? value >= limit : value <= limit));
    return [
      what,
      `${bound} ${limit}${unit}`,
      measured.map((value) => rounded(value) + unit).join(", "),
      isMet ? "met" : "**missed**",
    ];
  });
  return table(["What", "Target", "Measured", ""], rows);
}

export function ratio(what: string, limit: number, [time, base]: readonly number[], unit = "ms"): Target {
  const figures = `${rounded(time!)} ${unit}, ${rounded(base!)} ${unit}`;
  return { what: `${what} (${figures})`, bound: "at most", limit, measured: [time! / base!] };
}
