/** Strongly connected components, each listed after every component that it points to (Tarjan's algorithm). */
export function components<Node>(nodes: Iterable<Node>, next: (node: Node) => Iterable<Node>): Node[][] {
  const found: Node[][] = [];
  const order = new Map<Node, number>();
  const open: Node[] = [];
  const closed = new Set<Node>();
  // An explicit stack, because a chain of thousands of roles would overflow the call stack.
  const frames: { node: Node; rest: Iterator<Node>; low: number; base: number }[] = [];
  const enter = (node: Node): void => {
    frames.push({ node, rest: next(node)[Symbol.iterator](), low: order.size, base: open.length });
    order.set(node, order.size);
    open.push(node);
  };
  for (const root of nodes) {
    if (!order.has(root)) enter(root);
    for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
      const step = frame.rest.next();
      if (!step.done) {
        if (!order.has(step.value)) enter(step.value);
        else if (!closed.has(step.value)) frame.low = Math.min(frame.low, order.get(step.value)!);
        continue;
      }
      frames.pop();
      if (frame.low === order.get(frame.node)) {
        const component = open.splice(frame.base);
        for (const member of component) closed.add(member);
        found.push(component);
      } else {
        frames.at(-1)!.low = Math.min(frames.at(-1)!.low, frame.low);
      }
    }
  }
  return found;
}

/** Every node that can be reached, mapped to the node it was first reached from. */
export function reach<Node>(starts: Iterable<Node>, next: (node: Node) => Iterable<Node>): Map<Node, Node | undefined> {
  const cameFrom = new Map<Node, Node | undefined>([...starts].map((start) => [start, undefined]));
  for (const node of cameFrom.keys()) {
    for (const neighbour of next(node)) if (!cameFrom.has(neighbour)) cameFrom.set(neighbour, node);
  }
  return cameFrom;
}

/** A shortest path, both ends included. The goal must be reachable. */
export function shortestPath<Node>(start: Node, goal: Node, next: (node: Node) => Iterable<Node>): Node[] {
  const cameFrom = reach([start], next);
  const path: Node[] = [];
  for (let node: Node | undefined = goal; node !== undefined; node = cameFrom.get(node)) path.unshift(node);
  return path;
}
