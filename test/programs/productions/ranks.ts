import { variable } from "../generate/places.js";
import type { Scope } from "../generate/scope.js";
import { code, type Node } from "../generate/tree.js";
import { accessText, INTEGER, NUMBER, type Type } from "../generate/types.js";

/** A number by which to order values of the type, as code for any name that holds one. */
export function rankOf(s: Scope, type: Type): (name: string) => Node {
  const plain = plainRank(s, type);
  if (plain && s.random.chance(0.75)) return (name) => code`${plain(name)}`;
  const rank = s.draft.fresh("rank");
  const made = s
    .outside({ depth: 1 })
    .declaring(variable("it", type))
    .any(s.random.pick([INTEGER, NUMBER]));
  s.draft.declare(rank, code`const ${rank} = (it: ${type.text}): number => ${made};`);
  return (name) => code`${rank}(${name})`;
}

function plainRank(s: Scope, type: Type): ((name: string) => string) | undefined {
  switch (type.kind) {
    case "number":
      return s.random.pick([(name: string) => name, (name: string) => `Math.abs(${name})`]);
    case "string":
    case "array":
      return (name) => `${name}.length`;
    case "date":
      return (name) => `${name}.getTime()`;
    case "object": {
      const field = s.random.pick(type.fields);
      const inner = plainRank(s, field.type);
      return inner && ((name) => inner(name + accessText(field.name)));
    }
    default:
      return undefined;
  }
}
