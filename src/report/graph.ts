import dagre from "@dagrejs/dagre";
import { type Html, markup } from "./html.js";

export interface Graph {
  /** Each box lists one name or several. */
  readonly boxes: readonly (readonly string[])[];
  /** By position in `boxes`. */
  readonly arrows: readonly { readonly from: number; readonly to: number; readonly label?: string }[];
}

type Point = { readonly x: number; readonly y: number };
/** The course of an arrow, and the middle of its label. */
type Route = Point & { readonly points: readonly Point[] };

// The type is monospaced, so sizes are known without a browser.
const [LETTER, LINE, PADDING] = [7.3, 18, 10];
const NAMES_IN_A_COLUMN = 9;
const MOST_COLUMNS = 3;
const LOOP = 30;

/** `id` must be unique in the page. */
export function drawGraph(id: string, title: string, { boxes, arrows }: Graph): Html {
  const layout = new dagre.graphlib.Graph();
  layout.setGraph({ nodesep: 28, ranksep: 40, marginx: 6, marginy: 6 });
  const grids = boxes.map((names, index) => {
    const columns = Math.min(MOST_COLUMNS, Math.ceil(names.length / NAMES_IN_A_COLUMN));
    const rows = Math.ceil(names.length / columns);
    const step = Math.max(...names.map(({ length }) => length)) * LETTER + PADDING;
    const size = { width: columns * step + PADDING, height: rows * LINE + PADDING };
    layout.setNode(String(index), { ...size });
    return { names, rows, step, ...size };
  });
  for (const { from, to, label = "" } of arrows)
    layout.setEdge(String(from), String(to), {
      width: label.length * LETTER + (from === to ? 2 * LOOP : 0),
      height: label ? LINE : 0,
      labelpos: "c",
    });
  dagre.layout(layout);

  const lines = arrows.map(({ from, to, label }) => {
    const { points, x, y } =
      from === to
        ? loop(layout.node(String(from)) as Point & { width: number }, label)
        : (layout.edge(String(from), String(to)) as Route);
    return markup`<path class="arrow" d="${curve(points)}" marker-end="url(#${id})"/>${
      label && markup`<text class="label" x="${round(x)}" y="${round(y + 4)}">${label}</text>`
    }`;
  });
  const shapes = grids.map(({ names, rows, step, width, height }, index) => {
    const { x, y } = layout.node(String(index)) as Point;
    const texts = names.map(
      (name, place) =>
        markup`<text x="${round(PADDING + Math.floor(place / rows) * step)}" y="${((place % rows) + 1) * LINE}">${name}</text>`,
    );
    return markup`<g class="${names.length > 1 ? "box several" : "box"}" transform="translate(${round(x - width / 2)} ${round(y - height / 2)})"><rect width="${round(width)}" height="${height}" rx="7"/>${texts}</g>`;
  });
  const { width, height } = layout.graph() as { width: number; height: number };
  return markup`<svg role="img" aria-label="${title}" width="${Math.ceil(width)}" height="${Math.ceil(height)}"><marker id="${id}" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>${lines}${shapes}</svg>`;
}

/** Dagre leaves room beside a box for an arrow to itself, but its points do not touch the box. */
function loop({ x, y, width }: Point & { width: number }, label = ""): Route {
  const [near, far] = [x + width / 2, x + width / 2 + LOOP];
  const points = [
    { x: near, y: y - 8 },
    { x: far, y: y - 8 },
    { x: far, y: y + 8 },
    { x: near, y: y + 8 },
  ];
  return { points, x: far + 6 + (label.length * LETTER) / 2, y };
}

function curve(points: readonly Point[]): string {
  const spot = ({ x, y }: Point): string => `${round(x)} ${round(y)}`;
  const between = (a: Point, b: Point): string => spot({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });
  const bends = points
    .slice(1, -1)
    .map((point, index) => `L${between(points[index]!, point)}Q${spot(point)} ${between(point, points[index + 2]!)}`);
  return `M${spot(points[0]!)}${bends.join("")}L${spot(points.at(-1)!)}`;
}

function round(value: number): number {
  return Math.round(value * 10) / 10;
}
