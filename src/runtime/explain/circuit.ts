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
  const [stack, next]: [Gate[], number[]] = [[], []];
  const enter = (gate: Gate): void => {
    if (gate.wire) gate.inputs = gate.wire();
    stack.push(gate);
    next.push(0);
  };
  for (enter(root); stack.length > 0;) {
    const top = stack.length - 1;
    const gate = stack[top]!;
    if (next[top] === gate.inputs.length) {
      order.push(stack.pop()!);
      next.pop();
      continue;
    }
    const input = gate.inputs[next[top]!++]!;
    if (input.users.push(gate) === 1 && input !== root) enter(input);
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
