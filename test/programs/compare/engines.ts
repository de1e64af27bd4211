import { Agent, request } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { writeAll } from "../../../src/build/archive.js";
import type { Json, Model } from "../../../src/model/model.js";
import { runOpa } from "../../../src/opa/run.js";
import { startSidecar } from "../../../src/opa/sidecar.js";
import type { Program } from "../generate/program.js";
import { type Answer, answerOf, NO_ANSWER, verdictOf } from "./answers.js";
import type { Compiler } from "./compiler.js";
import { type Input, textOf } from "./inputs.js";
import { permissionsOf, POLICY_NAME, VIEWER } from "./policy.js";

export interface Question {
  readonly name: string;
  readonly role: Program["role"];
  readonly input: Input;
}

export type Engine = (question: Question) => Answer | Promise<Answer>;
export type Engines = Readonly<Record<string, Engine>>;

const { subject, resource } = VIEWER;

/** Builds the Model in `folder`, has OPA vet its Rego, and starts every engine on it. Throws if any of that fails. */
export async function startEngines(compiler: Compiler, model: Model, folder: string) {
  const { files, wasm, bundle } = await compiler.compile(model);
  await writeAll(join(folder, "rego"), new Map([...files].filter(([name]) => name.endsWith(".rego"))));
  await writeAll(folder, new Map([["bundle.tar.gz", bundle]]));
  await runOpa(["check", "--strict", "rego"], { cwd: folder });
  await runOpa(["fmt", "--fail", "--list", "rego"], { cwd: folder });
  const reference = new compiler.Reference(model, [VIEWER]);
  const authorizer = await compiler.runtime.loadAuthorizer(model, { wasm, facts: [VIEWER] });

  const sidecar = await startSidecar({ bundles: [join(folder, "bundle.tar.gz")] });
  const agent = new Agent({ keepAlive: true, maxSockets: 10 });
  const stop = () => (agent.destroy(), sidecar.stop());
  await compiler.runtime
    .connectAuthorizer(model, sidecar.url, { timeoutMs: 120_000 })
    .replace([VIEWER])
    .catch(async (thrown) => (await stop(), Promise.reject(thrown)));

  const engines: Engines = {
    reference: inProcess(
      (name, value) => reference.rule(name, value),
      (permission, context) => reference.check({ subject, permission, resource, context }),
    ),
    wasm: inProcess(
      (name, value) => {
        try {
          return authorizer.rules[name]!(value);
        } catch (thrown) {
          if (thrown instanceof compiler.runtime.InputError) return undefined;
          throw thrown;
        }
      },
      (permission, context) => authorizer.check(subject, permission, resource, { context }),
    ),
    sidecar: overHttp((path, input) => post(agent, `${sidecar.url}/v1/data/${POLICY_NAME}/${path}`, input)),
  };
  return { engines, stop };
}

function inProcess(
  rule: (name: string, value: Json) => unknown,
  check: (permission: string, context: Record<string, Json>) => boolean,
): Engine {
  return ({ name, role, input: { value } }) => {
    if (role === "rule") return answerOf(rule(name, value));
    const [and, unless] = permissionsOf(name).map((permission) => check(permission, value as Record<string, Json>));
    return verdictOf(and, unless);
  };
}

/** With none of our client in between, so that the guards in the Rego are all that stands before the function. */
function overHttp(ask: (path: string, input: string) => Promise<Record<string, unknown[]>>): Engine {
  return async ({ name, role, input }) => {
    if (role === "rule") {
      const { results } = await ask("outcome", `{"rule":"${name}","input":${textOf(input)}}`);
      return results!.length === 0 ? NO_ANSWER : answerOf(results!.length === 1 ? results![0] : { several: results });
    }
    const requests = permissionsOf(name).map(
      (permission) =>
        `{"subject":"${subject}","permission":"${permission}","resource":"${resource}","context":${textOf(input)}}`,
    );
    const { answers } = await ask("batch", `{"requests":[${requests.join(",")}]}`);
    return verdictOf(answers![0], answers![1]);
  };
}

/** `fetch` costs several times as much. */
async function post(agent: Agent, url: string, input: string): Promise<Record<string, unknown[]>> {
  const body = (await new Promise<unknown>((resolve, reject) => {
    request(url, { method: "POST", agent, timeout: 60_000 }, (response) => resolve(json(response)))
      .on("timeout", () => reject(new Error("The sidecar took too long.")))
      .on("error", reject)
      .end(`{"input":${input}}`);
  })) as { result?: Record<string, unknown[]> };
  if (!body.result) throw new Error(JSON.stringify(body));
  return body.result;
}
