import type { Span } from "../../model/model.js";
import type { Origin } from "./model.js";

/** A model's text, which may be a whole file or a part of a store file. */
export interface DslSource {
  readonly name: string;
  readonly text: string;
  /** The place in the file of a line and column of `text`, both counted from 0. */
  span(line: number, column: number, length: number): Span;
}

export function fileSource(file: string, text: string): DslSource {
  return { name: file, text, span: (line, column, length) => ({ file, line: line + 1, column: column + 1, length }) };
}

/** `at` is where the YAML value starts. Only a `|` block keeps its lines, so any other is placed there as a whole. */
export function inlineSource(text: string, at: Span, fileText: string): DslSource {
  const [lines, fileLines] = [text.split("\n"), fileText.split("\n")];
  return {
    name: at.file,
    text,
    span(line, column, length) {
      const [own, inFile] = [lines[line], fileLines[at.line + line]];
      if (!own || !inFile?.endsWith(own)) return at;
      return { file: at.file, line: at.line + line + 1, column: inFile.length - own.length + column + 1, length };
    },
  };
}

/** Each declaration's place and comment, which the transformer does not keep. */
export function originsIn(sources: readonly DslSource[]): Map<string, Origin> {
  const origins = new Map<string, Origin>();
  for (const source of sources) {
    let type = "";
    let comment: string[] = [];
    source.text.split("\n").forEach((line, index) => {
      const [, remark] = /^\s*#+ ?(.*)/s.exec(line) ?? [];
      if (remark !== undefined) return void comment.push(remark.trim());
      const [whole, keyword, name] = /^\s*(type|extend\s+type|define|condition)\s+([^\s:(]+)/.exec(line) ?? [];
      if (whole !== undefined && name !== undefined) {
        if (keyword!.endsWith("type")) type = name;
        const trailing = /\s#\s*(\S.*)/.exec(keyword === "condition" ? "" : line)?.[1]?.trim();
        origins.set(keyword === "define" ? `${type}#${name}` : `${keyword!.replace(/\s+/, " ")} ${name}`, {
          at: source.span(index, whole.length - name.length, name.length),
          comment: trailing ? [...comment, trailing] : comment,
        });
      }
      if (line.trim() !== "") comment = [];
    });
  }
  return origins;
}
