import { rule } from "rolesmith";
import type { ApiScope } from "./scope.js";

const VIEWER: ApiScope = { livekit: {}, messaging: { broadcast: false, send: false }, services: {} };

const USER_DEFAULT: ApiScope = {
  livekit: {},
  queues: {},
  messaging: {},
  dataset: {},
  sqlite: {},
  memory: {},
  sync: {},
  storage: {},
  containers: {},
  developer: {},
  agents: {},
  services: {},
};

interface Preset {
  name: "user_default" | "agent_default" | "full";
  /** Adds tunnels to `agent_default`. The other presets ignore it. */
  tunnels?: boolean | null;
}

/** A built-in scope. None carries `secrets`, not even `full`. */
export const preset = rule(({ name, tunnels }: Preset): ApiScope => {
  switch (name) {
    case "user_default":
      return USER_DEFAULT;
    case "agent_default":
      return tunnels ? { ...USER_DEFAULT, llm: {}, tunnels: {} } : { ...USER_DEFAULT, llm: {} };
    case "full":
      return { ...USER_DEFAULT, llm: {}, admin: {}, tunnels: {} };
  }
});

/** The scope of the highest of these room roles, or null when none of them gives one. */
export const role_scope = rule(({ roles }: { roles: readonly string[] }): ApiScope | null => {
  if (roles.includes("admin")) return preset({ name: "full" });
  if (roles.includes("developer")) return preset({ name: "agent_default", tunnels: true });
  if (roles.includes("operator")) return preset({ name: "user_default" });
  return roles.includes("viewer") ? VIEWER : null;
});
