/** Writes TypeScript: users' text as literals, and brackets that break when a line is too long. */
export type Layout = string | Brackets | readonly Layout[];

interface Brackets {
  readonly open: string;
  readonly close: string;
  readonly items: readonly Item[];
  /** Always one item to a line. */
  readonly tall?: boolean;
}

interface Item {
  readonly layout: Layout;
  readonly comment?: readonly string[];
}

export const WIDTH = 120;
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
const INVISIBLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

function visible(text: string): string {
  return text.replace(INVISIBLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function literal(text: string): string {
  return visible(JSON.stringify(text));
}

export function member(name: string): string {
  return IDENTIFIER.test(name) ? `.${name}` : `[${literal(name)}]`;
}

export function key(name: string): string {
  // Written any other way, this key would set the object's prototype.
  if (name === "__proto__") return `[${literal(name)}]`;
  return IDENTIFIER.test(name) ? name : literal(name);
}

export function docComment(lines: readonly string[] = [], indent = ""): string {
  const safe = lines.map((line) =>
    visible(line.replaceAll("\t", " ")).replaceAll("*/", "*\\/").replaceAll("@ts-", "ts-"),
  );
  if (safe.length <= 1) return safe.map((line) => `${indent}/** ${line} */\n`).join("");
  return ["/**", ...safe.map((line) => ` * ${line}`.trimEnd()), " */"].map((line) => `${indent}${line}\n`).join("");
}

export function call(callee: string, args: readonly Layout[]): Layout {
  return { open: `${callee}(`, close: ")", items: args.map((layout) => ({ layout })) };
}

export function array(items: readonly Layout[]): Layout {
  return { open: "[", close: "]", items: items.map((layout) => ({ layout })) };
}

export function braces(items: readonly Layout[]): Layout {
  return { open: "{", close: "}", items: items.map((layout) => ({ layout })) };
}

export interface Entry {
  readonly name: string;
  readonly value: Layout;
  readonly comment?: readonly string[];
}

export function object(entries: readonly Entry[], tall = false): Layout {
  const items = entries.map(({ name, value, comment }) => ({
    layout: value === name ? name : [`${key(name)}: `, value],
    comment,
  }));
  return { open: "{", close: "}", items, tall: tall || entries.some(({ comment }) => comment?.length) };
}

function flat(layout: Layout): string {
  if (typeof layout === "string") return layout;
  if (!("items" in layout)) return layout.map(flat).join("");
  const pad = layout.tall ? "\n" : layout.open === "{" ? " " : "";
  return `${layout.open}${pad}${layout.items.map((item) => flat(item.layout)).join(", ")}${pad}${layout.close}`;
}

/** `used` counts the other characters on the layout's line. */
export function render(layout: Layout, indent = "", used = indent.length): string {
  const line = flat(layout);
  if (typeof layout === "string" || (!line.includes("\n") && used + line.length <= WIDTH)) return line;
  if (!("items" in layout)) {
    const around = layout.filter((part) => typeof part === "string").join("").length;
    return layout.map((part) => render(part, indent, used + around)).join("");
  }
  const inner = `${indent}  `;
  const lines = layout.items.map(
    (item) => `${docComment(item.comment, inner)}${inner}${render(item.layout, inner, inner.length + 1)},\n`,
  );
  return `${layout.open}\n${lines.join("")}${indent}${layout.close}`;
}
