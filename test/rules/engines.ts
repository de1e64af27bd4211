import { loadPolicy } from "@open-policy-agent/opa-wasm";
import { canonicalJson } from "../../src/model/json.js";
import { type Json, type Model, packageName } from "../../src/model/model.js";
import { InputError } from "../../src/runtime/index.js";
import { allEngines } from "../support/engines.js";

/** A policy's rules behind our clients, and with nothing of ours in between. */
export async function ruleEngines(model: Model) {
  const engines = await allEngines(model);
  const stock = await loadPolicy(engines.build.wasm);

  const client = (name: string, input: unknown) => {
    try {
      return engines.wasm.rules[name]!(input);
    } catch (thrown) {
      if (thrown instanceof InputError) return undefined;
      throw thrown;
    }
  };

  return {
    ...engines,
    /** Each engine whose answer is not `expected`, with what it gave. Undefined stands for no answer. */
    async dissent(name: string, input: unknown, expected: unknown) {
      const isBoolean = model.rules!.find((rule) => rule.name === name)!.output.kind === "boolean";
      const onTheWire = expected === undefined && isBoolean ? false : expected;
      const answers: [string, () => unknown, unknown][] = [
        ["wasm", () => client(name, input), expected],
        ["reference", () => engines.reference.rule(name, input as Json), expected],
        ["raw sidecar", () => engines.wire(`rules/${name}`, input), onTheWire],
        ["raw wasm", () => stock.evaluate(input, `${packageName(model.name)}/rules/${name}`)[0]?.result, onTheWire],
      ];
      const found: string[] = [];
      for (const [engine, ask, wanted] of answers) {
        const given = await Promise.resolve()
          .then(ask)
          .then(canonicalJson, (thrown) => `threw ${thrown}`);
        if (given !== canonicalJson(wanted)) found.push(`${engine} ${given}`);
      }
      return found.length === 0
        ? []
        : [`${name} ${JSON.stringify(input)}: expected ${canonicalJson(expected)}; ${found.join(", ")}`];
    },
  };
}

export type RuleEngines = Awaited<ReturnType<typeof ruleEngines>>;
