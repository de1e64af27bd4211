import { quote } from "../../model/suggest.js";
import { duplicateKey, inexactNumber, isKeptExactly, MAX_NESTING, tooDeep } from "../data-faults.js";
import type { Fault, Range, Source } from "../source.js";
import { skipSpace, wordEnd } from "./scan.js";

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$/;
const ESCAPE = /^\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/;
const LONGEST_ESCAPE = 6;

const HINTS = new Map([
  ["/", "JSON has no comments."],
  ["#", "JSON has no comments."],
  ["'", "JSON takes double quotes."],
]);

/** The slow pass, for text known to be wrong. `JSON.parse` gives a position for only some of its errors. */
export function jsonFaults(source: Source): Fault[] {
  const checker = new Checker(source);
  checker.document();
  return checker.faults;
}

/** Each step returns false once the rest of the text can no longer be understood. */
class Checker {
  readonly faults: Fault[] = [];
  readonly #text: string;
  #at = 0;

  constructor(readonly source: Source) {
    this.#text = source.text;
  }

  document(): void {
    if (!this.#value(0) || this.#peek() === undefined) return;
    this.#expected("the end of the file", "A JSON file holds one value. Put several in a list.");
  }

  #value(depth: number): boolean {
    const first = this.#peek();
    if (first === '"') return this.#string();
    if (first !== "[" && first !== "{") return this.#word();
    if (depth === MAX_NESTING) return this.#stop(tooDeep({ start: this.#at, end: this.#at + 1 }));
    this.#at++;
    if (first === "[") return this.#items("]", () => this.#value(depth + 1));
    const keys = new Map<string, Range>();
    return this.#items("}", () => this.#key(keys) && this.#value(depth + 1));
  }

  #items(closer: string, item: () => boolean): boolean {
    if (this.#take(closer)) return true;
    while (item()) {
      if (this.#take(closer)) return true;
      if (!this.#take(",")) return this.#expected(`"," or "${closer}"`);
      const comma = this.#at - 1;
      if (this.#peek() === closer)
        return this.#syntax(comma, "JSON allows no comma after the last item.", "Remove it.");
    }
    return false;
  }

  #key(seen: Map<string, Range>): boolean {
    if (this.#peek() !== '"') return this.#expected("a key in double quotes");
    const start = this.#at;
    if (!this.#string()) return false;
    const range = { start, end: this.#at };
    const key = JSON.parse(this.#text.slice(start, this.#at)) as string;
    const first = seen.get(key);
    if (first) this.faults.push(duplicateKey(this.source, key, range, first));
    else seen.set(key, range);
    return this.#take(":") || this.#expected('":"');
  }

  #string(): boolean {
    const start = this.#at;
    for (let at = start + 1; at < this.#text.length && this.#text[at] !== "\n"; at++) {
      const character = this.#text[at]!;
      if (character === '"') {
        this.#at = at + 1;
        return true;
      }
      if (character < " ") return this.#syntax(at, "A control character in text.", `Write ${quote(character)}.`);
      if (character !== "\\") continue;
      if (!ESCAPE.test(this.#text.slice(at, at + LONGEST_ESCAPE))) {
        return this.#syntax(at, "JSON has no such escape.", "Write \\\\ for a backslash.");
      }
      at++;
    }
    return this.#syntax(start, "This text is not closed on its line.", "Add the quote, or write a line break as \\n.");
  }

  #word(): boolean {
    const range = { start: this.#at, end: wordEnd(this.#text, this.#at) };
    const word = this.#text.slice(range.start, range.end);
    if (NUMBER.test(word)) {
      if (!isKeptExactly(word, Number(word))) this.faults.push(inexactNumber(word, range));
    } else if (word !== "true" && word !== "false" && word !== "null") {
      return this.#expected("a value", word ? "Put text in double quotes." : undefined);
    }
    this.#at = range.end;
    return true;
  }

  #peek(): string | undefined {
    this.#at = skipSpace(this.#text, this.#at);
    return this.#text[this.#at];
  }

  #take(character: string): boolean {
    const found = this.#peek() === character;
    if (found) this.#at++;
    return found;
  }

  #expected(wanted: string, hint?: string): false {
    const next = this.#peek();
    if (next === undefined) return this.#syntax(this.#text.trimEnd().length, `Expected ${wanted}, but the file ends.`);
    const word = this.#text.slice(this.#at, wordEnd(this.#text, this.#at));
    const found = word || String.fromCodePoint(this.#text.codePointAt(this.#at)!);
    return this.#syntax(this.#at, `Expected ${wanted}, but found ${quote(found)}.`, HINTS.get(next) ?? hint);
  }

  #syntax(start: number, message: string, hint?: string): false {
    return this.#stop({ code: "syntax", start, end: wordEnd(this.#text, start), message, hint });
  }

  #stop(fault: Fault): false {
    this.faults.push(fault);
    return false;
  }
}
