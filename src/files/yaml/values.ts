import { type Alias, isAlias, isMap, isScalar, isSeq, type ParsedNode, type Scalar } from "yaml";
import { isRecord } from "../../model/json.js";
import { LIMITS } from "../../model/limits.js";
import { closest, quote } from "../../model/suggest.js";
import { duplicateKey, inexactNumber, isKeptExactly, MAX_NESTING, tooDeep } from "../data-faults.js";
import type { Fault, Range, Source } from "../source.js";
import { type AliasTargets, type Field, isMerge, keyOf, rangeOf } from "./nodes.js";
import { type OnComment, unclearName } from "./slips.js";

/** Roughly what a key or a value costs in memory, beyond its text. */
const NODE_BYTES = 16;

interface Anchor {
  readonly node: ParsedNode;
  /** Absent while the anchor's own node is still being read. */
  built?: { readonly value: unknown; readonly bytes: number; readonly height: number };
}

/**
 * Turns YAML nodes into plain JSON values in one pass. The library's `toJS` searches the document for each alias,
 * and limits how often an anchor is used. What makes a bomb is the size that aliases expand to, so that is limited here.
 */
export function buildValue(
  source: Source,
  root: ParsedNode | null,
  onComment?: OnComment,
): { value: unknown; targets: AliasTargets } {
  const builder = new Builder(source, onComment);
  const value = builder.value(root, 0);
  if (builder.faults.length > 0) throw source.refusal(builder.faults);
  return { value, targets: builder.targets };
}

class Builder {
  readonly faults: Fault[] = [];
  readonly targets: AliasTargets = new Map();
  readonly #anchors = new Map<string, Anchor>();
  /** The size so far, with every alias written out. */
  #bytes = 0;
  /** The deepest level reached within the anchor being read. */
  #deepest = 0;

  constructor(
    readonly source: Source,
    private readonly onComment?: OnComment,
  ) {}

  value(node: ParsedNode | null, depth: number): unknown {
    if (node === null) return null;
    if (isAlias(node)) return this.#alias(node, depth);
    if (node.anchor === undefined) return this.#content(node, depth);
    const anchor: Anchor = { node };
    this.#anchors.set(node.anchor, anchor);
    const [bytesBefore, deepestBefore] = [this.#bytes, this.#deepest];
    this.#deepest = depth;
    const value = this.#content(node, depth);
    anchor.built = { value, bytes: this.#bytes - bytesBefore, height: this.#deepest - depth };
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return value;
  }

  #content(node: Exclude<ParsedNode, Alias.Parsed>, depth: number): unknown {
    this.#bytes += NODE_BYTES;
    if (!isMap(node) && !isSeq(node)) return this.#scalar(node);
    this.#reach(depth + 1, node);
    return isSeq(node) ? node.items.map((item) => this.#part(item, depth + 1)) : this.#record(node.items, depth + 1);
  }

  /** A list's item, or a key's value. */
  #part(node: ParsedNode | null, depth: number, key?: string): unknown {
    const fault = isScalar(node) ? unclearName(this.source.text, node, key, this.onComment) : undefined;
    if (fault) this.faults.push(fault);
    return this.value(node, depth);
  }

  #scalar(node: Scalar.Parsed): unknown {
    this.#bytes += node.source.length;
    if (typeof node.value === "number" && !isKeptExactly(node.source, node.value)) {
      this.faults.push(inexactNumber(node.source, rangeOf(node)));
    }
    return node.value;
  }

  #record(fields: readonly Field[], depth: number): Record<string, unknown> {
    const entries = new Map<string, unknown>();
    const written = new Map<string, Range>();
    for (const field of fields) {
      const key = keyOf(field);
      const first = written.get(key);
      if (first) this.faults.push(duplicateKey(this.source, key, rangeOf(field.key), first));
      else written.set(key, rangeOf(field.key));
      // A key has a size too, and may carry an anchor.
      this.value(field.key, depth);
      if (isMerge(field)) this.#merge(field, entries, depth);
      else entries.set(key, this.#part(field.value, depth, key));
    }
    // Unlike assignment, this makes `__proto__` an ordinary key.
    return Object.fromEntries(entries);
  }

  /** A written key wins over a merged one, and an earlier merge over a later. */
  #merge(field: Field, entries: Map<string, unknown>, depth: number): void {
    const faultsBefore = this.faults.length;
    const merged = [this.value(field.value, depth)].flat();
    if (merged.every(isRecord)) {
      for (const [key, value] of merged.flatMap(Object.entries)) if (!entries.has(key)) entries.set(key, value);
    } else if (this.faults.length === faultsBefore) {
      const message = "Only a mapping, or a list of mappings, can be merged with <<.";
      this.faults.push({ ...rangeOf(field.key), code: "bad-merge", message, hint: 'For a key, write "<<".' });
    }
  }

  #alias(alias: Alias.Parsed, depth: number): unknown {
    const anchor = this.#anchors.get(alias.source);
    if (!anchor?.built) {
      this.faults.push(anchor ? circularAlias(alias) : unknownAlias(alias, this.#anchors.keys()));
      return null;
    }
    this.targets.set(alias, anchor.node);
    this.#reach(depth + anchor.built.height, alias);
    this.#bytes += anchor.built.bytes;
    if (this.#bytes > LIMITS.jsonFileBytes) throw this.source.refusal([aliasBomb(alias)]);
    return anchor.built.value;
  }

  #reach(depth: number, node: ParsedNode): void {
    if (depth > MAX_NESTING) throw this.source.refusal([tooDeep(rangeOf(node))]);
    this.#deepest = Math.max(this.#deepest, depth);
  }
}

function unknownAlias(alias: Alias.Parsed, anchors: Iterable<string>): Fault {
  const match = closest(alias.source, anchors);
  const hint = match === undefined ? "If this is text, put it in quotes." : `Did you mean *${match}?`;
  return { ...rangeOf(alias), code: "bad-alias", message: `No anchor ${quote(alias.source)} comes before this.`, hint };
}

function circularAlias(alias: Alias.Parsed): Fault {
  return { ...rangeOf(alias), code: "bad-alias", message: `The anchor ${quote(alias.source)} would contain itself.` };
}

function aliasBomb(alias: Alias.Parsed): Fault {
  const message = `The aliases up to here expand past the limit of ${LIMITS.jsonFileBytes / 2 ** 20} MiB.`;
  return { ...rangeOf(alias), code: "alias-bomb", message, hint: "Use fewer aliases of aliases, or split the file." };
}
