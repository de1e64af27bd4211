import { depthLimitError, EngineError, staleError } from "../errors.js";
import type { ConnectOptions } from "../types.js";

export interface Reply {
  readonly status: number;
  readonly text: string;
}

/** OPA's data API, with every failure as an `EngineError`. */
export class DataApi {
  readonly #base: string;

  constructor(
    url: string,
    readonly root: string,
    private readonly options: ConnectOptions,
  ) {
    this.#base = `${url.replace(/\/+$/, "")}/v1/data`;
  }

  /** The value of one of the policy's rules, which must be defined. */
  async evaluate<Result>(rule: string, input: string): Promise<Result> {
    const reply = await this.send("POST", `${this.root}/${rule}`, `{"input":${input}}`);
    if (reply.status !== 200) throw this.failure(reply);
    let result: Result | undefined;
    try {
      result = (JSON.parse(reply.text) as { result?: Result }).result;
    } catch {
      throw this.failure(reply);
    }
    if (result === undefined || result === null)
      throw new EngineError("no-policy", `The sidecar has no bundle for ${this.root}, or one from another build.`);
    const { trouble } = result as { trouble?: string };
    if (trouble)
      throw trouble === "stale" ? staleError() : new EngineError("no-facts", "The sidecar has no facts yet.");
    return result;
  }

  async send(method: string, path: string, body?: string, headers?: Record<string, string>): Promise<Reply> {
    const { timeoutMs = 5000, fetch: send = fetch } = this.options;
    const abort = new AbortController();
    // A large body of facts gets a further second for each megabyte.
    const timer = setTimeout(() => abort.abort(new Error("no answer in time")), timeoutMs + (body?.length ?? 0) / 1000);
    try {
      const response = await send(`${this.#base}/${path}`, {
        method,
        body,
        headers: { "content-type": "application/json", ...this.options.headers, ...headers },
        signal: abort.signal,
      });
      return { status: response.status, text: await response.text() };
    } catch (cause) {
      const reason = ((cause as Error).cause as Error | undefined)?.message ?? (cause as Error).message;
      throw new EngineError("unreachable", `The sidecar at ${this.#base} did not answer: ${reason}`, cause);
    } finally {
      clearTimeout(timer);
    }
  }

  failure({ status, text }: Reply): EngineError {
    if (text.includes("eval_conflict_error") && text.includes("search.rego")) return depthLimitError(text);
    const said = text.replace(/\s+/g, " ").slice(0, 500);
    return new EngineError("engine-failed", `The sidecar answered with status ${status}: ${said}`);
  }
}
