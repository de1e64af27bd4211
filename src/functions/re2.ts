import type { AST } from "@eslint-community/regexpp";

export class Untranslatable extends Error {}

interface Translation {
  readonly flags: AST.Flags;
  /** What it matches matters, and not only whether it does. */
  readonly isExtentSeen: boolean;
  size: number;
  needsNarrowText: boolean;
}

type Choice = AST.Pattern | AST.Group | AST.CapturingGroup;

const LAST_CODE_POINT = 0x10ffff;
const MOST_REPEATS = 1000;
/** Of the pattern with its repeats written out. At twice this, the RE2 in OPA's WASM runs out of room and has no answer. */
const LARGEST = 750_000;
const SURROGATES = Array.from({ length: 0x800 }, (_, offset) => 0xd800 + offset);
const ASTRAL = `${escape(0x10000)}-${escape(LAST_CODE_POINT)}`;

/**
 * No text holds this. The RE2 in OPA's WASM takes a choice of one letter's two cases for a letter that ignores case, and
 * then merges that wrongly with its neighbours, so such a choice is given a third member.
 */
const NEVER = `${escape(0xd800)}${escape(0xd801)}`;

/** Working one out takes a million tests. */
const knownSets = new Map<string, string>();

export interface Translated {
  readonly re2: string;
  /** It could match half of a character, so it is the same pattern only for text with none past U+FFFF. */
  readonly needsNarrowText: boolean;
}

/** For finding whether there is a match. */
export function forTesting({ pattern, flags }: AST.RegExpLiteral): Translated {
  const whole: Translation = { flags, size: 0, needsNarrowText: false, isExtentSeen: false };
  return { re2: alternatives(pattern.alternatives, whole, 1), needsNarrowText: whole.needsNarrowText };
}

/** For finding just what JavaScript would match. Its one group captures all that comes before the match. */
export function forCutting({ pattern, flags }: AST.RegExpLiteral): Translated {
  const whole: Translation = { flags, size: 0, needsNarrowText: false, isExtentSeen: true };
  return { re2: `((?s:.)*?)${group(pattern, whole, 1)}`, needsNarrowText: whole.needsNarrowText };
}

export function mayBeEmpty(node: AST.Pattern | AST.Element): boolean {
  if (node.type === "Quantifier") return node.min === 0 || mayBeEmpty(node.element);
  if (node.type === "Assertion" || node.type === "Backreference") return true;
  return "alternatives" in node && node.alternatives.some(({ elements }) => elements.every(mayBeEmpty));
}

function group(node: Choice, whole: Translation, repeats: number): string {
  return `(?:${alternatives(node.alternatives, whole, repeats)}${mayBeTwoCases(node) ? `|[${NEVER}]` : ""})`;
}

/** The same pattern for RE2. `repeats` is the product of the counted repeats around it, which RE2 limits. */
function alternatives(choices: readonly AST.Alternative[], whole: Translation, repeats: number): string {
  return choices
    .map(({ elements }) => elements.map((element) => translate(element, whole, repeats)).join(""))
    .join("|");
}

function translate(node: AST.Element, whole: Translation, repeats: number): string {
  switch (node.type) {
    case "Group":
    case "CapturingGroup":
      if (node.type === "Group" && node.modifiers) throw new Untranslatable("a modifier");
      return group(node, whole, repeats);
    case "Quantifier": {
      const count = repeats * Math.max(1, node.max === Infinity ? node.min : node.max);
      if (count > MOST_REPEATS) throw new Untranslatable(`more than ${MOST_REPEATS} repeats`);
      if (whole.isExtentSeen && mayBeEmpty(node.element)) throw new Untranslatable("a repeat of what may be empty");
      const lazy = whole.isExtentSeen && !node.greedy ? "?" : "";
      return `${translate(node.element, whole, count)}{${node.min},${node.max === Infinity ? "" : node.max}}${lazy}`;
    }
    case "Assertion":
      if (node.kind === "start" || node.kind === "end") return node.raw;
      throw new Untranslatable(node.kind === "word" ? "a word boundary" : `a ${node.kind}`);
    case "Backreference":
      throw new Untranslatable("a backreference");
    default: {
      const set = characterSet(node, whole);
      whole.size += repeats * (set.length + 2);
      if (whole.size > LARGEST) throw new Untranslatable("too many long repeats");
      return set;
    }
  }
}

function mayBeTwoCases({ alternatives: choices }: Choice): boolean {
  return choices.length > 1 && choices.every(({ elements }) => elements.length === 1);
}

/** Asks JavaScript which characters match, so that case folding, `\s` and `.` need no rules of ours. */
function characterSet(node: AST.Element, whole: Translation): string {
  const { flags } = whole;
  if (node.type === "Character" && !flags.ignoreCase && (node.value < 0xd800 || node.value > 0xdfff))
    return escape(node.value);
  if (/\\p/i.test(node.raw)) throw new Untranslatable("a Unicode property");
  const single = new RegExp(`^(?:${node.raw})$`, flags.raw.replace("g", ""));
  const has = (code: number): boolean => single.test(String.fromCodePoint(code));
  // Without the u flag an emoji is two units, which only an unbounded `.*` or `[^x]*` treats as one character would be.
  const halves = flags.unicode ? [] : SURROGATES.filter(has);
  const isUnbounded = node.parent.type === "Quantifier" && node.parent.min === 0 && node.parent.max === Infinity;
  if (halves.length > 0 && halves.length < SURROGATES.length)
    throw new Untranslatable(`${node.raw} without the u flag, where it can match half of a character`);
  if (halves.length > 0 && !isUnbounded) whole.needsNarrowText = true;
  const key = String(single);
  if (!knownSets.has(key)) {
    const astral = flags.unicode ? rangesOf(0x10000, LAST_CODE_POINT, has) : halves.length > 0 ? ASTRAL : "";
    // No text holds a lone surrogate, and Go would read one in a pattern as U+FFFD.
    const ranges = rangesOf(0, 0xd7ff, has) + rangesOf(0xe000, 0xffff, has) + astral;
    knownSets.set(key, `[${ranges}${/^([A-Z][a-z])?$/.test(ranges) ? NEVER : ""}]`);
  }
  return knownSets.get(key)!;
}

function rangesOf(first: number, last: number, has: (code: number) => boolean): string {
  let ranges = "";
  for (let code = first; code <= last; code++) {
    if (!has(code)) continue;
    const start = code;
    while (code < last && has(code + 1)) code++;
    ranges += start === code ? escape(code) : `${escape(start)}-${escape(code)}`;
  }
  return ranges;
}

function escape(code: number): string {
  const character = String.fromCodePoint(code);
  return /^[\w @:/]$/.test(character) ? character : `\\x{${code.toString(16)}}`;
}
