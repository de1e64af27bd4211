import { PACKAGES } from "./namer.js";

/** A function that only passes its arguments on, in order, perhaps after some text. */
const ALIAS = /^(?:#.*\n)*(\w+)\(([\w, ]+)\) (?::=|if) (\w+(?:\.\w+)?)\(((?:"\w+", )*)\2\)$/;

interface Definition {
  readonly module: string;
  readonly name: string;
  readonly text: string;
}

/**
 * Gives a way to rewrite the library's text so that it calls past such functions. Without the features that a policy
 * lacks, many are no more than that, and a call costs a sidecar as much as a lookup does.
 */
export function pastAliases(library: readonly Definition[]): (module: string, text: string) => string {
  const targets = new Map<string, [callee: string, first: string] | undefined>();
  for (const { module, name, text } of library) {
    const [, , , callee, first = ""] = ALIAS.exec(text) ?? [];
    const key = `${module}.${name}`;
    targets.set(
      key,
      callee && !targets.has(key) ? [callee.includes(".") ? callee : `${module}.${callee}`, first] : undefined,
    );
  }

  function opening(module: string, key: string, given = ""): string {
    const target = targets.get(key);
    if (target && targets.has(target[0])) return opening(module, target[0], target[1] + given);
    return `${key.startsWith(`${module}.`) ? key.slice(module.length + 1) : key}(${given}`;
  }

  // A definition's own name starts its line.
  return (module, text) =>
    text.replace(/(?<=[^\w.\n"])(?:(\w+)\.)?(\w+)\(/g, (call, owner: string | undefined, name: string) => {
      const key = `${owner ?? module}.${name}`;
      return targets.get(key) && (owner === undefined || PACKAGES.includes(owner)) ? opening(module, key) : call;
    });
}
