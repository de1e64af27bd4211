import { type Enforcer, newEnforcer, newModelFromString } from "casbin";

export interface CasbinModel {
  readonly request: string;
  readonly policy: string;
  readonly roles?: string;
  readonly effect?: string;
  readonly matcher: string;
}

/** Rules go in as an adapter would put them, since `addPolicies` checks each against all before it. */
export async function casbinWith(shape: CasbinModel, rules: string[][], links: string[][] = []): Promise<Enforcer> {
  const model = newModelFromString(
    [
      `[request_definition]\nr = ${shape.request}`,
      `[policy_definition]\np = ${shape.policy}`,
      shape.roles ? `[role_definition]\ng = ${shape.roles}` : "",
      `[policy_effect]\ne = ${shape.effect ?? "some(where (p.eft == allow))"}`,
      `[matchers]\nm = ${shape.matcher}`,
    ].join("\n"),
  );
  const enforcer = await newEnforcer(model);
  model.model.get("p")!.get("p")!.policy = rules;
  if (shape.roles) {
    model.model.get("g")!.get("g")!.policy = links;
    await enforcer.buildRoleLinks();
  }
  return enforcer;
}
