import type { Json } from "../../model/model.js";
import type { ResourceRecord } from "./delta.js";

type Version = Pick<ResourceRecord, "revision" | "stamp">;

/** The resources that exist. Those of one commit share one version, and few have an audit config. */
export class Records {
  readonly #versions = new Map<string, Version>();
  readonly #auditConfigs = new Map<string, readonly Json[]>();

  has(name: string): boolean {
    return this.#versions.has(name);
  }

  get(name: string): ResourceRecord | undefined {
    const version = this.#versions.get(name);
    return version && { name, ...version, auditConfigs: this.#auditConfigs.get(name) ?? [] };
  }

  apply(deleted: readonly string[], records: readonly ResourceRecord[]): void {
    for (const name of deleted) for (const map of [this.#versions, this.#auditConfigs]) map.delete(name);
    const shared = new Map<number, Version>();
    for (const { name, revision, stamp, auditConfigs } of records) {
      if (!shared.has(revision)) shared.set(revision, { revision, stamp });
      this.#versions.set(name, shared.get(revision)!);
      if (auditConfigs.length > 0) this.#auditConfigs.set(name, auditConfigs);
      else this.#auditConfigs.delete(name);
    }
  }
}
