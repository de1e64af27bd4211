import type { Explanation, Fact, Reason } from "../../runtime/index.js";
import { element } from "./dom.js";

/** A chain may be thousands deep. Past this, its lines follow each other without nesting. */
const DEEPEST = 16;

export function explanationNodes({ reason, enough }: Explanation): Node[] {
  const tree = element("ul", "tree");
  const pending: [Reason, HTMLElement, number][] = [[reason, tree, 0]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [{ kind, text, at, because }, list, depth] = next;
    const item = list.appendChild(element("li", kind, text));
    if (at) item.append(" ", element("small", "", `${at.file}:${at.line}`));
    const inner = because.length > 0 && depth < DEEPEST ? item.appendChild(element("ul", "")) : list;
    for (const cause of because.toReversed()) pending.push([cause, inner, depth + 1]);
  }
  if (enough.length === 0) return [tree];
  const grants = enough.map((facts) =>
    element("li", "", ...facts.flatMap((fact, index) => [index ? " and " : "", factNode(fact)])),
  );
  return [
    tree,
    element("h4", "", enough.length > 1 ? "Any one of these would allow it" : "This would allow it"),
    element("ul", "", ...grants),
  ];
}

function factNode({ subject, relation, resource }: Fact): Node {
  return element(
    "code",
    "",
    `${typeof subject === "string" ? subject : JSON.stringify(subject)} ${relation} ${resource}`,
  );
}
