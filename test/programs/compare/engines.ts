import { Agent, request } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { writeAll } from "../../../src/build/archive.js";
import type { Json, Model } from "../../../src/model/model.js";
import { runOpa } from "../../../src/opa/run.js";
import { startSidecar } from "../../../src/opa/sidecar.js";
import type { Program } from "../generate/program.js";
import { contains, type Type } from "../generate/types.js";
import { revived } from "../generate/values.js";
import { type Answer, answerOf, NO_ANSWER, verdictOf } from "./answers.js";
import type { Compiler } from "./compiler.js";
import { type Input, textOf } from "./inputs.js";
import { permissionsOf, POLICY_NAME, VIEWER } from "./policy.js";

export interface Question {
  readonly name: string;
  readonly role: Program["role"];
  readonly type: Type;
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
  const client = compiler.runtime.connectAuthorizer(model, sidecar.url, { timeoutMs: 120_000 });
  await client.replace([VIEWER]).catch(async (thrown) => (await stop(), Promise.reject(thrown)));

  const asAnApp = (asked: Pick<typeof authorizer | typeof client, "rules" | "check">): Engine => {
    const engine = calling(
      async (name, value, now) => {
        try {
          return await (asked.rules[name] as (...given: unknown[]) => unknown)(value, now && { now: new Date(now) });
        } catch (thrown) {
          if (thrown instanceof compiler.runtime.InputError) return undefined;
          throw thrown;
        }
      },
      (permission, context, now) => asked.check(subject, permission, resource, { context, ...(now && { now }) }),
    );
    return ({ input, ...question }) => {
      const value = revived(structuredClone(input.value), question.type, (time) => new Date(time)) as Json;
      return engine({ ...question, input: { ...input, value } });
    };
  };
  const [byClient, bare] = [
    asAnApp(client),
    overHttp((path, input) => post(agent, `${sidecar.url}/v1/data/${POLICY_NAME}/${path}`, input)),
  ];

  const engines: Engines = {
    reference: calling(
      (name, value, now) => reference.rule(name, value, now),
      (permission, context, now) => reference.check({ subject, permission, resource, context, ...(now && { now }) }),
    ),
    wasm: asAnApp(authorizer),
    // Only a client can be given what JSON lacks.
    sidecar: (question) => (contains(question.type, ({ kind }) => kind === "foreign") ? byClient : bare)(question),
  };
  return { engines, stop };
}

function calling(
  rule: (name: string, value: Json, now?: string) => unknown,
  check: (permission: string, context: Record<string, Json>, now?: string) => boolean | Promise<boolean>,
): Engine {
  return async ({ name, role, input: { value, now } }) => {
    if (role === "rule") return answerOf(await rule(name, value, now));
    const checks = permissionsOf(name).map(async (permission) => check(permission, value as Record<string, Json>, now));
    const [and, unless] = await Promise.all(checks);
    return verdictOf(and, unless);
  };
}

/** With none of our client in between, so that the guards in the Rego are all that stands before the function. */
function overHttp(ask: (path: string, input: string) => Promise<Record<string, unknown[]>>): Engine {
  return async ({ name, role, input }) => {
    const now = input.now ? `,"now":"${input.now}"` : "";
    if (role === "rule") {
      const { results } = await ask("outcome", `{"rule":"${name}","input":${textOf(input)}${now}}`);
      return results!.length === 0 ? NO_ANSWER : answerOf(results!.length === 1 ? results![0] : { several: results });
    }
    const requests = permissionsOf(name).map(
      (permission) =>
        `{"subject":"${subject}","permission":"${permission}","resource":"${resource}","context":${textOf(input)}${now}}`,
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
