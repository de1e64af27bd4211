import { setFlagsFromString } from "node:v8";
import {
  type Context,
  type Entities,
  preparsePolicySet,
  statefulIsAuthorized,
  type TypeAndId,
} from "@cedar-policy/cedar-wasm/nodejs";

// Node 20's optimiser crashes on undoing an inlined WASM call that returns a reference, as this one does.
setFlagsFromString("--allow-natives-syntax");
new Function("call", "%NeverOptimizeFunction(call)")(statefulIsAuthorized);

export const uid = (type: string, id: string): TypeAndId => ({ type, id });

export type CedarAsk = (
  principal: string,
  action: string,
  resource: string,
  entities: Entities,
  context?: Context,
) => boolean;

let sets = 0;

/** Parses the policies once. Each request then passes only the entities that bear on it. */
export function cedarWith(staticPolicies: string): CedarAsk {
  const preparsedPolicySetId = `set-${sets++}`;
  const parsed = preparsePolicySet(preparsedPolicySetId, { staticPolicies });
  if (parsed.type !== "success") throw new Error(JSON.stringify(parsed));
  return (principal, action, resource, entities, context = {}) => {
    const answer = statefulIsAuthorized({
      principal: uid("User", principal),
      action: uid("Action", action),
      resource: uid("Resource", resource),
      context,
      entities,
      preparsedPolicySetId,
    });
    if (answer.type !== "success") throw new Error(JSON.stringify(answer));
    return answer.response.decision === "allow";
  };
}

export function actionIn(actions: readonly string[]): string {
  return `action in [${actions.map((action) => `Action::"${action}"`).join(", ")}]`;
}
