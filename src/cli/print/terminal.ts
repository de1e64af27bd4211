import { isAbsolute, relative, sep } from "node:path";

type Paint = (text: string) => string;
export type Palette = Readonly<Record<"red" | "green" | "yellow" | "bold" | "dim", Paint>>;

export function paletteFor(stream: { readonly isTTY?: boolean }, env: NodeJS.ProcessEnv = process.env): Palette {
  const coloured = stream.isTTY === true && !env.NO_COLOR && env.TERM !== "dumb";
  const paint = (code: number): Paint => (coloured ? (text) => `\x1b[${code}m${text}\x1b[0m` : (text) => text);
  return { red: paint(31), green: paint(32), yellow: paint(33), bold: paint(1), dim: paint(2) };
}

/** Characters that could move the cursor, forge a line or reorder the text around them. */
const UNSAFE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

export function escapeControls(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** `JSON.stringify` escapes only the controls below U+0020. */
export function terminalJson(value: unknown): string {
  return JSON.stringify(value, null, 2).split("\n").map(escapeControls).join("\n");
}

/** Relative when the path is inside the working directory. */
export function pathLabel(path: string): string {
  const short = relative(process.cwd(), path);
  return escapeControls(short.split(sep)[0] === ".." || isAbsolute(short) ? path : short || ".");
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
