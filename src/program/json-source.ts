import { ts } from "ts-morph";

const TEXT = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;

/** A text, and those that follow it in a list. The bound keeps the matcher's stack small. */
const RUN = new RegExp(String.raw`(${TEXT})((?:\s*,\s*${TEXT}(?=\s*[,\]])){0,1000})`, "g");

/**
 * An imported catalogue is mostly lists of names, and one name gives its list's type. So the compiler is shown blanks in
 * place of the rest, which moves no position.
 */
export function parseJsonSource(path: string, text: string): ts.SourceFile {
  const shown = isJson(text)
    ? text.replace(RUN, (_, first: string, rest: string) => first + " ".repeat(rest.length))
    : text;
  const source = ts.createSourceFile(path, shown, ts.ScriptTarget.ES2023, true);
  // The run reads its values from here, and lines are counted in it.
  source.text = text;
  return source;
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
