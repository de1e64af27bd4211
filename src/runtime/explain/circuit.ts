/** Holds once enough of its inputs do. Gates may form cycles, which prove nothing. */
export interface Gate {
  /** Gives the inputs once the gate is reached, so that a deep chain needs no recursion. */
  readonly wire?: () => this[];
  /** How many inputs must hold. It may look at one that does not lead back here, which is settled by then. */
  readonly needs: () => number;
  inputs: this[];
  readonly users: this[];
  lacking: number;
  /** When it came to hold, or 0. Its grounds are the inputs that held earlier. */
  held: number;
}

/** Wires all that the root leads to. The function that it gives settles every gate anew, in one step for each wire. */
export function circuitOf(root: Gate): () => boolean {
  const order: Gate[] = [];
  const enter = (gate: Gate): [Gate, Iterator<Gate, undefined>] => [
    gate,
    (gate.inputs = gate.wire?.() ?? gate.inputs).values(),
  ];
  for (const stack = [enter(root)]; stack.length > 0;) {
    const [gate, rest] = stack.at(-1)!;
    const input = rest.next().value;
    if (!input) order.push(stack.pop()![0]);
    else if (input.users.push(gate) === 1 && input !== root) stack.push(enter(input));
  }
  return () => {
    let clock = 0;
    for (const gate of order) gate.held = gate.lacking = 0;
    for (const gate of order) {
      // Until its turn a gate only counts down from 0, so that no input can set it off.
      if ((gate.lacking += gate.needs()) > 0) continue;
      const ready = [gate];
      for (const next of ready) {
        next.held = ++clock;
        for (const user of next.users) if (--user.lacking === 0) ready.push(user);
      }
    }
    return root.held > 0;
  };
}
