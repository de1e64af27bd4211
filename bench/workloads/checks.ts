import { type MongoAbility, subject as typed } from "@casl/ability";
import type { AnySchema, Build } from "../../src/runtime/types.js";
import { loadAuthorizer } from "../../src/runtime/index.js";
import type { Check, PlainFact } from "../data/meshagent.js";
import type { Contender } from "../measure.js";
import { cached, ENGINES } from "./workload.js";

export async function rolesmithChecks(
  policy: Omit<Build<AnySchema>, "schema">,
  facts: readonly PlainFact[],
): Promise<Contender<Check>> {
  const wasm = await policy.module();
  return {
    name: ENGINES.rolesmith,
    async prepare() {
      const authz = await loadAuthorizer(policy.model, { wasm, facts });
      return {
        ask: ({ subject, permission, resource }) => authz.check(subject, permission, resource),
        wasmBytes: authz.memoryBytes,
      };
    },
  };
}

export interface CaslSetup {
  abilityFor(user: string): MongoAbility;
  /** The record that an app would have in hand for the resource. */
  recordOf(resource: string): Record<string, unknown>;
}

export function caslChecks(setUp: () => CaslSetup): Contender<Check>[] {
  return [ENGINES.caslCached, ENGINES.casl].map((name) => ({
    name,
    prepare() {
      const { abilityFor, recordOf } = setUp();
      const abilityOf = name === ENGINES.caslCached ? cached(abilityFor) : abilityFor;
      return {
        ask: ({ subject, permission, resource }) =>
          abilityOf(subject).can(permission, typed("Resource", recordOf(resource))),
      };
    },
  }));
}
