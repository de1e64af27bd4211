import type { Reason } from "../../model/answers.js";
import { reach } from "../../model/graph.js";
import type { Gate } from "./circuit.js";

/** That the subject meets one term on one resource. */
export interface Claim extends Gate {
  /** The words for why it holds, given those for its inputs. */
  readonly say?: (grounds: () => Reason[]) => Reason[];
  /** Notes why it does not hold, and gives the claims to look into next, if those are not its inputs. */
  readonly blame?: (found: Obstacles) => Claim[] | void;
}

export interface Obstacles {
  /** Exceptions that apply, and conditions that failed. */
  readonly reasons: Reason[];
  /** What has been looked into, or told: claims, and the names of conditions. */
  readonly seen: Set<Claim | string>;
  /** Hears of the roles that were looked for and not found, nearest first. Without it, only exceptions are wanted. */
  readonly missing?: (relation: string, resource: string) => void;
}

/** By default, any one input is enough. */
export function claim(inputs: Claim[], { needs = one, wire, say, blame }: Partial<Claim> = {}): Claim {
  // Every claim has every field, so that the circuit's loops see objects of one shape.
  return { inputs, needs, wire, say, blame, users: [], lacking: 0, held: 0 };
}

const one = (): number => 1;

/** Of a claim that holds. It cites only what held earlier, so no proof rests on itself. */
export function proofOf({ inputs, needs, held, say }: Claim): Reason[] {
  const grounds = (): Reason[] => {
    const earlier = inputs.filter((input) => input.held && input.held < held);
    return needs() === 1 ? proofOf(earlier.find(isDirect) ?? earlier[0]!) : earlier.flatMap(proofOf);
  };
  return say ? say(grounds) : grounds();
}

/** It holds with no other relation (those alone are wired late), which makes the shortest story. */
function isDirect({ wire, inputs, needs }: Claim): boolean {
  return !wire && inputs.filter(isDirect).length >= needs();
}

/** Walks all that does not hold below a claim, each once. */
export function obstaclesTo(root: Claim, found: Obstacles): Reason[] {
  reach([root], (next) => (next.held || found.seen.has(next) ? [] : (found.seen.add(next), blame(next, found))));
  return found.reasons;
}

export function blame(failed: Claim, found: Obstacles): Claim[] {
  return failed.blame?.(found) ?? failed.inputs;
}
