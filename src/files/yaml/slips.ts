/** Slips of typing and pasting that YAML reads as something else, or reports in words that hide the cause. */
import type { Scalar } from "yaml";
import { quote } from "../../model/suggest.js";
import type { Fault, Range } from "../source.js";
import { hasStraySpace, isName, showSpaces } from "../stray-space.js";
import { rangeOf } from "./nodes.js";

/** Takes a comment that may have been meant as part of a name, which is otherwise an error. */
export type OnComment = (fault: Fault) => void;

/** An unquoted name that is probably not the one that was meant. Quotes settle it. */
export function unclearName(text: string, node: Scalar.Parsed, key?: string, onComment?: OnComment): Fault | undefined {
  const { type, value } = node;
  if (type !== "PLAIN" || typeof value !== "string" || !isName(value, key)) return undefined;
  const { start, end } = rangeOf(node);
  const tight = / #[^\s#]+/y;
  tight.lastIndex = end;
  const comment = tight.exec(text)?.[0];
  if (comment) {
    const message = `YAML reads ${quote(comment.trim())} as a comment, which leaves ${quote(value)}.`;
    const hint = 'For a userset, remove the space before "#". For an id, use quotes. For a comment, write "# ".';
    const fault = { code: "unclear-name", start, end: end + comment.length, message, hint };
    if (!onComment) return fault;
    onComment(fault);
  }
  if (!hasStraySpace(value)) return undefined;
  const message = `${showSpaces(value)} has white space that YAML keeps as part of the id.`;
  return { code: "unclear-name", start, end, message, hint: "Remove it, or put the id in quotes to keep it." };
}

/** What pasted text left on the lines of a syntax error, if anything. */
export function pastedCause(text: string, error: Range): Fault | undefined {
  const from = text.slice(0, error.start).lastIndexOf("\n") + 1;
  const lineEnd = text.indexOf("\n", error.end);
  const lines = text.slice(from, lineEnd < 0 ? undefined : lineEnd);
  const fence = lines.search(/^```/m);
  if (fence >= 0) {
    const [start, message] = [from + fence, "A Markdown code fence is not YAML."];
    return { code: "syntax", start, end: start + 3, message, hint: "Remove the lines that start with ```." };
  }
  const space = /(?:^ *-?|:)\u00A0/m.exec(lines);
  if (!space) return undefined;
  const end = from + space.index + space[0].length;
  const message = "YAML does not take a no-break space (U+00A0) for a space.";
  return { code: "syntax", start: end - 1, end, message, hint: "Replace it with an ordinary space." };
}
