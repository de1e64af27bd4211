import { loadPolicy } from "@open-policy-agent/opa-wasm";
import { canonicalJson } from "../../src/model/json.js";
import { type Json, type Model, packageName } from "../../src/model/model.js";
import { InputError } from "../../src/runtime/index.js";
import { allEngines } from "../support/engines.js";

const OWN_CALLS = 3;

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

  /** Each engine whose answer is not `expected`, with what it gave. Undefined stands for no answer. */
  async function dissent(
    name: string,
    input: unknown,
    expected: unknown,
    raw = () => engines.wire(`rules/${name}`, input),
  ) {
    const isBoolean = model.rules!.find((rule) => rule.name === name)!.output.kind === "boolean";
    const onTheWire = expected === undefined && isBoolean ? false : expected;
    const answers: [string, () => unknown, unknown][] = [
      ["wasm", () => client(name, input), expected],
      ["reference", () => engines.reference.rule(name, input as Json), expected],
      ["raw sidecar", raw, onTheWire],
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
  }

  /** For each input, a list of the rule's answer or an empty one. */
  async function askSidecar(name: string, inputs: readonly unknown[]): Promise<unknown[][]> {
    const rule = `data.${packageName(model.name)}.rules[${JSON.stringify(name)}]`;
    const query = `answers := [[answer | answer := ${rule} with input as given] | given := input[_]]`;
    const response = await fetch(`${engines.url}/v1/query`, {
      method: "POST",
      body: JSON.stringify({ query, input: inputs }),
    });
    if (!response.ok) throw new Error(await response.text());
    return (await response.json()).result[0].answers;
  }

  /** The same for many inputs. A call costs more than a rule does, so all but a few reach the sidecar in one query. */
  async function dissentOnAll(name: string, cases: readonly (readonly [input: unknown, expected: unknown])[]) {
    const answers = await askSidecar(
      name,
      cases.map(([input]) => input),
    );
    const found: string[] = [];
    for (const [position, [input, expected]] of cases.entries()) {
      const raw = position < OWN_CALLS ? undefined : async () => answers[position]![0];
      found.push(...(await dissent(name, input, expected, raw)));
    }
    return found;
  }

  return { ...engines, dissent, dissentOnAll };
}

export type RuleEngines = Awaited<ReturnType<typeof ruleEngines>>;
