import type { Figures } from "./measure.js";
import { rounded } from "./tables.js";
import { ENGINES } from "./workloads/workload.js";

const [LEFT, DECADE, ROW, WIDTH] = [170, 125, 19, 760];
const DECADES = [0.1, 1, 10, 100, 1000];

/** Dots on a log scale, since the engines span four decades and a bar would have no zero to start from. */
export function chart(panels: readonly { title: string; figures: readonly Figures[] }[]): string {
  const x = (micros: number): string => (LEFT + DECADE * Math.log10(Math.max(micros, 0.08) / 0.1)).toFixed(1);
  const parts: string[] = [];
  let y = 20;
  for (const { title, figures } of panels) {
    parts.push(`<text x="10" y="${(y += ROW + 6)}" font-weight="bold">${title}</text>`);
    for (const { name, medianMicros } of figures.toSorted((a, b) => a.medianMicros - b.medianMicros)) {
      const colour = name === ENGINES.rolesmith ? "#0b5fd0" : "#59636e";
      y += ROW;
      parts.push(
        `<g fill="${colour}"><text x="20" y="${y}">${name}</text><circle cx="${x(medianMicros)}" cy="${y - 4}" r="5"/>` +
          `<text x="${x(medianMicros)}" dx="9" y="${y}">${rounded(medianMicros)}</text></g>`,
      );
    }
  }
  const grid = DECADES.map(
    (micros) =>
      `<path d="M${x(micros)} 28V${y + 8}" stroke="#e1e4e8"/><text x="${x(micros)}" y="20" text-anchor="middle">${micros} µs</text>`,
  );
  const head = `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y + 16}" font-family="sans-serif" font-size="12">`;
  return [
    head,
    "<title>Median time of one decision, on a log scale</title>",
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...grid,
    ...parts,
    "</svg>\n",
  ].join("\n");
}
