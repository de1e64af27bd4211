import { isUtf8 } from "node:buffer";
import type { DiagnosticError } from "../model/diagnostic.js";
import { Source } from "./source.js";

const SAMPLE_BYTES = 4096;
const REPLACEMENT = "\uFFFD";
const REPLACEMENT_BYTES = Buffer.from(REPLACEMENT);

/** Reads UTF-8 and UTF-16. Anything else is refused: a wrong guess would change an id in silence. */
export function decode(bytes: Buffer, file: string): string {
  const order = utf16Order(bytes);
  const text = order ? decodeUtf16(bytes, order, file) : decodeUtf8(bytes, file);
  const nul = text.indexOf("\0");
  if (nul >= 0) throw badText(file, text.slice(0, nul), "A zero byte: this is not UTF-8 or UTF-16 text.");
  return normalise(text);
}

/** Drops a byte order mark, and makes every line end in `\n`. */
export function normalise(text: string): string {
  const bare = text.startsWith("\uFEFF") ? text.slice(1) : text;
  return bare.includes("\r") ? bare.replace(/\r\n?/g, "\n") : bare;
}

/** Without a mark, UTF-16 shows itself by the zero half of each ASCII character. UTF-8 text has no zeros. */
function utf16Order(bytes: Buffer): "LE" | "BE" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "LE";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "BE";
  const sampled = Math.min(bytes.length, SAMPLE_BYTES);
  let [even, odd] = [0, 0];
  for (let at = 0; at + 1 < sampled; at += 2) {
    if (bytes[at] === 0) even++;
    if (bytes[at + 1] === 0) odd++;
  }
  // A stray zero or two in a UTF-8 file must not turn it into UTF-16.
  const lead = Math.abs(odd - even);
  if (lead === 0 || lead < Math.min(sampled / 2, Math.max(2, sampled / 32))) return undefined;
  return odd > even ? "LE" : "BE";
}

function decodeUtf16(bytes: Buffer, order: "LE" | "BE", file: string): string {
  const units = bytes.subarray(0, bytes.length - (bytes.length % 2));
  const text = (order === "LE" ? units : Buffer.from(units).swap16()).toString("utf16le");
  const lone = text.search(/\p{Surrogate}/u);
  if (lone >= 0) throw badText(file, text.slice(0, lone), "This UTF-16 file holds half of a surrogate pair.");
  if (units.length < bytes.length) throw badText(file, text, "This UTF-16 file ends in the middle of a character.");
  return text;
}

function decodeUtf8(bytes: Buffer, file: string): string {
  const text = bytes.toString("utf8");
  if (isUtf8(bytes)) return text;
  // Each bad byte became U+FFFD, but the file may hold real ones before it.
  for (let from = 0, offset = 0; ; offset += REPLACEMENT_BYTES.length) {
    const at = text.indexOf(REPLACEMENT, from);
    offset += Buffer.byteLength(text.slice(from, at));
    if (!REPLACEMENT_BYTES.equals(bytes.subarray(offset, offset + REPLACEMENT_BYTES.length))) {
      const byte = bytes[offset]!.toString(16).toUpperCase();
      throw badText(file, text.slice(0, at), `The byte 0x${byte} is not valid UTF-8.`);
    }
    from = at + 1;
  }
}

function badText(file: string, textBefore: string, message: string): DiagnosticError {
  const source = new Source(file, normalise(textBefore));
  const start = source.text.length;
  const hint = "Save the file as UTF-8, or convert it with iconv from the encoding that it was written in.";
  return source.refusal([{ code: "bad-encoding", start, end: start + 1, message, hint }]);
}
