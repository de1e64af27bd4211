import { rule } from "rolesmith";
import { allowsName } from "./matching.js";
import type { Call } from "./scope.js";

/** May the token join this breakout room? */
export const livekit = rule(
  ({ scope, name }: Call<{ action: "join_breakout_room"; name: string }>) =>
    scope.livekit != null && allowsName(scope.livekit.breakout_rooms, name),
);

/** May the token list the queues, or send to or receive from this one? */
export const queues = rule((call: Call<{ action: "list" } | { action: "send" | "receive"; name: string }>) => {
  const grant = call.scope.queues;
  if (grant == null) return false;
  if (call.action === "list") return grant.list ?? true;
  return allowsName(grant[call.action], call.name);
});

/** May the token broadcast, list or send messages? */
export const messaging = rule(
  ({ scope, action }: Call<{ action: "broadcast" | "list" | "send" }>) =>
    scope.messaging != null && (scope.messaging[action] ?? true),
);

/** May the token open a tunnel to this port? Here alone, an empty list allows anything. */
export const tunnels = rule(({ scope, port }: Call<{ action: "open"; port: string }>) => {
  if (scope.tunnels == null) return false;
  const ports = scope.tunnels.ports ?? [];
  return ports.length === 0 || ports.includes(port);
});
