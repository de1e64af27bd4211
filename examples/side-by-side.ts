// Asks the same questions of WASM in this process and of a real OPA that holds both bundles.
import * as meshagent from "../generated/meshagent/index.js";
import * as taskMachine from "../generated/task-machine/index.js";
import { startSidecar } from "../src/opa/sidecar.js";
import type { AnySchema, Authorizer, CompiledPolicy, Fact, Schema } from "rolesmith/runtime";

type Question = readonly [subject: string, permission: string, resource: string];

const sidecar = await startSidecar({
  bundles: ["meshagent", "task-machine"].map((name) => `generated/${name}/bundle.tar.gz`),
});

async function compare<S extends Schema>(
  typed: CompiledPolicy<S>,
  facts: S["fact"][],
  questions: Question[],
): Promise<void> {
  const policy = typed as unknown as CompiledPolicy<AnySchema>;
  const local: Authorizer = await policy.load({ facts: facts as Fact[] });
  const remote = policy.connect(sidecar.url);
  await remote.replace(facts as Fact[]);

  console.log(`\n${policy.model.name}`);
  for (const { subject, relation, resource } of facts)
    console.log(`  fact: ${String(subject)} is ${relation} of ${resource}`);
  console.log(`  ${"".padEnd(48)}WASM   sidecar`);
  for (const question of questions) {
    const answers = [local.check(...question), await remote.check(...question)];
    console.log(
      `  ${question.join(" ").padEnd(48)}${answers.map((allowed) => (allowed ? "allow" : "deny ")).join("  ")}`,
    );
    if (answers[0] !== answers[1]) process.exitCode = 1;
  }
}

try {
  await compare(
    meshagent.policy,
    [
      { subject: "user:ana", relation: "admin", resource: "project:p1" },
      { subject: "project:p1", relation: "project", resource: "room:r1" },
      { subject: "user:bo", relation: "member", resource: "group:eng" },
      { subject: "group:eng#member", relation: "operator", resource: "room:r1" },
    ],
    [
      ["user:ana", "can_manage", "room:r1"],
      ["user:ana", "can_use", "room:r1"],
      ["user:bo", "can_manage", "room:r1"],
      ["user:bo", "can_use", "room:r1"],
    ],
  );
  await compare(
    taskMachine.policy,
    [{ subject: "agent:triage", relation: "agent", resource: "workspace:w1" }],
    [
      ["agent:triage", "agent:run", "workspace:w1"],
      ["agent:triage", "member:read", "workspace:w1"],
    ],
  );
} finally {
  await sidecar.stop();
}
