import { celAttributes } from "../cel/attributes.js";
import { type AuditConfig, effectiveAuditConfig, type LogType, resourceOfName } from "../iam/index.js";
import { holds } from "./iam/access.js";
import { lineageOf, typeDefOf } from "./iam/resources.js";
import type { Replica } from "./replica.js";
import { apiErrorOf } from "./status.js";

export interface AuditedCall {
  readonly method: string;
  readonly logType: LogType | "ADMIN_WRITE";
  readonly caller: string;
  /** Such as `projects/p1`. */
  readonly name?: string;
  readonly request?: unknown;
}

/** One JSON line for each write, and for each read that the audit configs of the resource or its ancestors ask for. */
export class AuditLog {
  constructor(
    private readonly replica: Replica,
    private readonly writeLine: (line: string) => void,
  ) {}

  /** Runs the call and logs how it ended, before the caller hears. */
  async record<Answer>(call: AuditedCall, work: () => Promise<Answer>): Promise<Answer> {
    let answer: Answer;
    try {
      answer = await work();
    } catch (thrown) {
      this.#log(call, apiErrorOf(thrown).status);
      throw thrown;
    }
    this.#log(call, "OK", answer);
    return answer;
  }

  #log(call: AuditedCall, status: string, answer?: unknown): void {
    const { method, logType, caller, name, request } = call;
    const isWrite = logType === "ADMIN_WRITE";
    if (!isWrite && !this.#isAskedFor(logType, call)) return;
    const details = isWrite && status === "OK" ? { request, response: answer } : {};
    const time = new Date().toISOString();
    this.writeLine(JSON.stringify({ time, logType, method, principal: caller, resource: name, status, ...details }));
  }

  #isAskedFor(logType: LogType, { caller, name = "" }: AuditedCall): boolean {
    const { replica } = this;
    const resource = resourceOfName(replica.catalog, name);
    if (resource === undefined) return false;
    const configs = [...lineageOf(replica, resource)].flatMap((each) => replica.resource(each)?.auditConfigs ?? []);
    const { service } = celAttributes(replica.catalog.model.name, typeDefOf(replica.catalog, resource));
    const exempt = effectiveAuditConfig(configs as AuditConfig[], service).get(logType);
    return exempt !== undefined && ![...exempt].some((member) => this.#covers(member, caller));
  }

  /** The policy decides who is in a group, a domain or `allUsers`. */
  #covers(member: string, caller: string): boolean {
    const group = member.includes(":") ? member : `${member}:${member}`;
    return member === caller || holds(this.replica, caller, "member", group);
  }
}
