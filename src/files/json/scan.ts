/** Steps over JSON text without building values. `stringEnd` and `valueEnd` need the text to be valid. */

export function skipSpace(text: string, start: number): number {
  let at = start;
  while (text[at] === " " || text[at] === "\n" || text[at] === "\t") at++;
  return at;
}

export function stringEnd(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); ; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return at + 1;
  }
}

const WORD = /[-+.\w]*/y;

/** The end of a number, `true`, `false` or `null`. */
export function wordEnd(text: string, start: number): number {
  WORD.lastIndex = start;
  WORD.test(text);
  return WORD.lastIndex;
}

export function valueEnd(text: string, start: number): number {
  if (!'"[{'.includes(text[start]!)) return wordEnd(text, start);
  let at = start;
  let depth = 0;
  do {
    const character = text[at];
    if (character === "[" || character === "{") depth++;
    else if (character === "]" || character === "}") depth--;
    at = character === '"' ? stringEnd(text, at) : at + 1;
  } while (depth > 0);
  return at;
}
