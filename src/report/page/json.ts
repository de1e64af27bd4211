import type { Path } from "../../model/problem.js";

export interface Typed {
  readonly value: unknown;
  /** The line of the value at this path, or of the nearest one around it. */
  lineOf(path: Path): number;
}

const TOKEN = /"(?:[^"\\\n]|\\.)*"|[\w.+-]+|\n|[^ \t\r]/g;

/** Browsers do not all say where JSON goes wrong, and none says where a value stood, so the text is walked here. */
export function readJson(label: string, text: string): Typed {
  const tokens: { token: string; line: number }[] = [];
  let line = 1;
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === "\n") line++;
    else tokens.push({ token, line });
  }
  const lines = new Map<string, number>();
  let place = 0;
  const take = (token: string): boolean => tokens[place]?.token === token && ++place > 0;
  const fail = (expected: string): never => {
    const found = tokens[place];
    const where = (found ?? tokens.at(-1))?.line ?? 1;
    throw new Error(
      `${label}, line ${where}: Expected ${expected}, but ${found ? `got ${found.token}` : "the JSON ends"}.`,
    );
  };
  const scalar = (): unknown => {
    try {
      const value: unknown = JSON.parse(tokens[place]?.token ?? "");
      place++;
      return value;
    } catch {
      return fail("a JSON value");
    }
  };
  const key = (): string => {
    const name = tokens[place]?.token.startsWith('"') ? (scalar() as string) : fail("a name in double quotes");
    return take(":") ? name : fail("a colon");
  };
  const walk = (path: Path): void => {
    lines.set(JSON.stringify(path), tokens[place]?.line ?? line);
    const end = take("[") ? "]" : take("{") ? "}" : undefined;
    if (end === undefined) return void scalar();
    if (take(end)) return;
    let index = 0;
    do walk([...path, end === "]" ? index++ : key()]);
    while (take(","));
    if (!take(end)) fail(`a comma or ${end}`);
  };
  walk([]);
  if (place < tokens.length) fail("nothing more");
  const lineOf = (path: Path): number => lines.get(JSON.stringify(path)) ?? lineOf(path.slice(0, -1));
  return { value: JSON.parse(text), lineOf };
}
