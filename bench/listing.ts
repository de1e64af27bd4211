import { load } from "../generated/meshagent/index.js";
import { meshagentFacts, type PlainFact } from "./data/meshagent.js";
import { race } from "./measure.js";

const ROOMS = 100;

/** Microseconds to list one user's 100 rooms, half held directly and half through a nested group, at each size. */
export async function listingCost(sizes: readonly number[]): Promise<number[]> {
  const own: PlainFact[] = [
    { subject: "user:lister", relation: "member", resource: "group:inner" },
    { subject: "group:inner#member", relation: "member", resource: "group:outer" },
    ...Array.from({ length: ROOMS }, (_, room) => ({ subject: room % 2 ? "user:lister" : "group:outer#member", relation: "viewer", resource: `room:${room * 17}` })),
  ];
  const contenders = [];
  for (const size of sizes) {
    const authz = await load({ facts: [...meshagentFacts(size), ...own] });
    const ask = (): boolean => authz.listResources("user:lister", "can_use", "room").resources.length === ROOMS;
    if (!ask()) throw new Error(`The list among ${size} facts is wrong`);
    contenders.push({ name: `${size} facts`, ask });
  }
  return race(contenders, Array.from({ length: 20 }));
}
