import { rule } from "rolesmith";
import type { Call } from "./scope.js";

/** May the token have developer logs forwarded? */
export const developer = rule(
  ({ scope }: Call<{ action: "logs" }>) => scope.developer != null && (scope.developer.logs ?? true),
);

/** May the token configure the room? */
export const admin = rule(
  ({ scope }: Call<{ action: "config" }>) => scope.admin != null && (scope.admin.config ?? true),
);

/** May the token use secrets? The grant has no fields: having it is enough. */
export const secrets = rule(({ scope }: Call<{ action: "use" }>) => scope.secrets != null);

/** May the token list the room's services? */
export const services = rule(
  ({ scope }: Call<{ action: "list" }>) => scope.services != null && (scope.services.list ?? true),
);
