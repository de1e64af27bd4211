import { rule } from "rolesmith";
import { allowsByPattern } from "./matching.js";
import type { Allowlist, Call, RegistryGrant } from "./scope.js";

type ContainersCall = Call<
  | { action: "use" | "logs" }
  | { action: "pull" | "run"; image: string }
  | { action: "registry_list" | "registry_pull" | "registry_run" | "registry_write"; repository: string }
>;

/** May the token use containers, their logs, this image or this repository? All of them need `use_containers`. */
export const containers = rule((call: ContainersCall) => {
  const grant = call.scope.containers;
  if (grant == null || grant.use_containers === false) return false;
  const registry = grant.registry ?? {};
  switch (call.action) {
    case "use":
      return true;
    case "logs":
      return grant.logs ?? true;
    case "pull":
    case "run":
      return allowsByPattern(grant[call.action], call.image);
    case "registry_list":
      return allowsByPattern(listable(registry), call.repository);
    case "registry_pull":
      return allowsByPattern(registry.pull, call.repository);
    case "registry_run":
      return allowsByPattern(registry.run, call.repository);
    case "registry_write":
      return allowsByPattern(registry.write, call.repository);
  }
});

/** With no `list` of its own, a registry lists what its other lists name, or anything when it has none. */
function listable({ list, pull, run, write }: RegistryGrant): Allowlist {
  if (list != null) return list;
  if (pull == null && run == null && write == null) return null;
  return [...(pull ?? []), ...(run ?? []), ...(write ?? [])];
}
