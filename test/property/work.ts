import { vi } from "vitest";
import type { Build } from "../../src/build/compile.js";
import { spellFact } from "../../src/model/facts.js";
import { isCheckable, type Model, packageName } from "../../src/model/model.js";
import { Reference } from "../../src/reference/index.js";
import { connectAuthorizer, type Fact, loadAuthorizer } from "../../src/runtime/index.js";
import { Instance } from "../../src/runtime/wasm/instance.js";
import { Random } from "../support/random.js";

/** Two things of each type on every level, whose facts lead to the level above: the paths double at each step. */
function levelsOf(random: Random, model: Model, depth: number): Fact[] {
  const resources = model.types.filter(({ relations }) => relations.length > 0);
  const isResource = (type: string) => resources.some(({ name }) => name === type);
  const facts: Fact[] = [];
  for (const { name: type, relations } of resources)
    for (const relation of relations)
      for (const holder of relation.kind === "permission" ? [] : relation.holders) {
        const leadsOn = isResource(holder.type) && (relation.kind === "link" || holder.relation !== undefined);
        for (let level = 0; level < depth; level++)
          for (const [own, other] of ["aa", "ab", "ba", "bb"]) {
            if (!random.chance(leadsOn ? 0.8 : level === 0 ? 0.3 : 0.01)) continue;
            const id = holder.everyone ? undefined : leadsOn ? `${other}${Math.max(0, level - 1)}` : other;
            facts.push(
              spellFact({
                subject: { type: holder.type, id, relation: holder.relation },
                relation: relation.name,
                resource: `${type}:${own}${level}`,
                ...(holder.condition && { condition: { name: holder.condition, values: {} } }),
              }),
            );
          }
      }
  return facts;
}

/** The most that any one question at the foot of a deep world costs for each fact, and the answers that are wrong. */
export async function workOf({ model, wasm }: Build, seed: number, depth: number, sidecarUrl?: string) {
  const facts = levelsOf(new Random(seed), model, depth);
  const checks = model.types.flatMap(({ name: type, relations }) =>
    relations.filter(isCheckable).flatMap(({ name: permission }) =>
      ["user:a", "user:stranger"].map((subject) => ({
        subject,
        permission,
        resource: `${type}:a${depth - 1}`,
        context: { a: true, b: seed % 2 === 0 },
      })),
    ),
  );
  const parse = vi.spyOn(Instance.prototype, "parse");
  const local = await loadAuthorizer(model, { wasm, facts });
  const instance = parse.mock.contexts.at(-1) as Instance;
  parse.mockRestore();
  // Every step of OPA's WASM allocates, and a question's memory is given back only when the next one starts.
  const bytesOf = (ask: () => unknown) => (ask(), instance.exports.opa_heap_ptr_get() - instance.top) / facts.length;

  const costs = checks.map(({ subject, permission, resource, context }) => ({
    check: bytesOf(() => local.check(subject, permission, resource, { context })),
    list: Math.max(
      bytesOf(() => local.listResources(subject, permission, resource.split(":")[0]!, { context })),
      bytesOf(() => local.listSubjects("user", permission, resource, { context })),
    ),
  }));
  const [checkBytes, listBytes] = (["check", "list"] as const).map((kind) =>
    Math.max(...costs.map((one) => one[kind])),
  );
  const reference = new Reference(model, facts);
  const wrong = checks.filter((check) => local.checkMany([check])[0] !== reference.check(check));
  if (!sidecarUrl) return { checkBytes, listBytes, wrong };

  await connectAuthorizer(model, sidecarUrl, { timeoutMs: 60_000 }).replace(facts);
  const input = checks[costs.findIndex(({ check }) => check === checkBytes)]!;
  const response = await fetch(`${sidecarUrl}/v1/data/${packageName(model.name)}/check?instrument=true`, {
    method: "POST",
    body: JSON.stringify({ input }),
  });
  const { result, metrics } = await response.json();
  if (result !== reference.check(input)) wrong.push(input);
  return { checkBytes, listBytes, wrong, steps: metrics.histogram_eval_op_plug.count / facts.length };
}
