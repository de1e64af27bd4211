import { isAlias, isMap, isScalar, isSeq, type ParsedNode } from "yaml";
import type { Parsed, Place } from "../parsed.js";
import { type AliasTargets, type Field, isMerge, keyOf, rangeOf } from "./nodes.js";

type MaybeNode = ParsedNode | null | undefined;

/** Finds values among YAML nodes. A path through an alias or a merge leads to where the value is really written. */
export function yamlFinder(root: ParsedNode | null, targets: AliasTargets): Parsed["find"] {
  const resolve = (node: MaybeNode): MaybeNode => (isAlias(node) ? targets.get(node) : node);

  function fieldOf(node: MaybeNode, key: string): Field | undefined {
    // A stack, since merges of merges may form a long chain.
    for (const waiting = [node]; waiting.length > 0;) {
      const map = resolve(waiting.pop());
      if (!isMap(map)) continue;
      const written = map.items.find((field) => keyOf(field) === key && !isMerge(field));
      if (written) return written;
      const merged = resolve(map.items.find(isMerge)?.value);
      for (const next of isSeq(merged) ? merged.items.toReversed() : [merged]) waiting.push(next);
    }
    return undefined;
  }

  function placeOf(node: MaybeNode, keyNode: MaybeNode): Place {
    const key = keyNode ? rangeOf(keyNode) : undefined;
    const value = node ? rangeOf(node) : { start: 0, end: 0 };
    const target = resolve(node);
    const retyped = isScalar(target) && target.type === "PLAIN" && typeof target.value !== "string";
    // A value that was left out has nothing to underline but its key.
    return {
      key,
      value: key && value.start === value.end ? key : value,
      spelling: retyped ? target.source : undefined,
    };
  }

  return (path) => {
    let node: MaybeNode = root;
    let key: MaybeNode;
    for (const step of path) {
      const parent = resolve(node);
      const field = fieldOf(parent, String(step));
      const child: MaybeNode = isSeq(parent) ? parent.items[Number(step)] : field?.value;
      if (child === undefined) return { value: placeOf(node, key).value };
      [node, key] = [child, field?.key];
    }
    return placeOf(node, key);
  };
}
