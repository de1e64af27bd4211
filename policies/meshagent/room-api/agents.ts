import { rule } from "rolesmith";
import { allowsByPattern, allowsName } from "./matching.js";
import type { Call } from "./scope.js";

type AgentsCall = Call<
  | { action: "register_agent" | "register_public_toolkit" | "register_private_toolkit" }
  | { action: "call" | "use_agents" | "use_tools" }
  | { action: "use_toolkit"; name: string }
>;

/** May the token register or use agents and tools? A toolkit needs `use_tools` as well as a place on the list. */
export const agents = rule((call: AgentsCall) => {
  const grant = call.scope.agents;
  if (grant == null) return false;
  if (call.action === "use_toolkit") return (grant.use_tools ?? true) && allowsName(grant.allowed_toolkits, call.name);
  return grant[call.action] ?? true;
});

/** May the token use this model, listed as `provider/model`? Both names are trimmed, and a blank one is refused. */
export const llm = rule((call: Call<{ action: "use_model"; provider: string; model: string }>) => {
  const grant = call.scope.llm;
  const provider = call.provider.trim();
  const model = call.model.trim();
  return grant != null && provider !== "" && model !== "" && allowsByPattern(grant.models, `${provider}/${model}`);
});
