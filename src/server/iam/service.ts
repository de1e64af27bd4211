import { createHash } from "node:crypto";
import { type Fact, type ParsedFact, parseFact, spellFact } from "../../model/facts.js";
import { type AuditConfig, type Binding, bindingsOfFacts, isBindingFact, resourceOfName } from "../../iam/index.js";
import { typeOf } from "../../model/names.js";
import { quote } from "../../model/suggest.js";
import type { AuditLog } from "../audit.js";
import { sizeOf } from "../fields.js";
import type { Change, Replica, ResourceRecord } from "../replica.js";
import { ApiError, invalid } from "../status.js";
import { factKey } from "../store/delta.js";
import { holds } from "./access.js";
import { CONDITIONS_VERSION, type PolicyUpdate, readGetRequest, readSetRequest, readTestRequest } from "./requests.js";
import { existingResource, typeDefOf } from "./resources.js";

export const IAM_METHODS = ["getIamPolicy", "setIamPolicy", "testIamPermissions"] as const;
export type IamMethod = (typeof IAM_METHODS)[number];

/** A Policy in proto3 JSON, which leaves empty lists out. */
export interface Policy {
  readonly version: number;
  readonly etag: string;
  readonly bindings?: readonly Binding[];
  readonly auditConfigs?: readonly AuditConfig[];
}

type Version = Pick<ResourceRecord, "revision" | "stamp">;

interface Contents {
  readonly facts: readonly Fact[];
  readonly auditConfigs: readonly AuditConfig[];
}

/** google.iam.v1.IAMPolicy, apart from any transport. Requests and answers are proto3 JSON. */
export class IamService {
  constructor(
    private readonly replica: Replica,
    private readonly audit: AuditLog,
  ) {}

  getIamPolicy(caller: string, name: string, request: unknown): Promise<Policy> {
    return this.audit.record({ method: "GetIamPolicy", logType: "ADMIN_READ", caller, name }, async () => {
      const version = readGetRequest(request);
      await this.replica.catchUp();
      const resource = this.#guard(caller, "get", name);
      const policy = this.#policy(resource, this.#contents(resource), this.replica.resource(resource)!);
      if (policy.version !== CONDITIONS_VERSION || version === CONDITIONS_VERSION) return policy;
      throw invalid(["options", "requestedPolicyVersion"], "This policy has conditional bindings. Ask for version 3.");
    });
  }

  setIamPolicy(caller: string, name: string, request: unknown): Promise<Policy> {
    return this.audit.record({ method: "SetIamPolicy", logType: "ADMIN_WRITE", caller, name }, async () => {
      await this.replica.catchUp();
      // Guarded before it is read, so that a stranger cannot learn the roles or spend time on CEL.
      const resource = this.#guard(caller, "set", name);
      const update = readSetRequest(this.replica.catalog, resource, request);
      let written!: Contents;
      let stamp!: string;
      const revision = await this.replica.transact((next) => {
        stamp = next;
        // Another write may have taken the permission away since.
        this.#guard(caller, "set", name);
        const stored = this.#contents(resource);
        this.#checkUpdate(resource, stored, update);
        written = { facts: update.facts ?? stored.facts, auditConfigs: update.auditConfigs ?? stored.auditConfigs };
        return { ...this.#change(resource, stored, written), requestBytes: sizeOf([name, request]) };
      });
      return this.#policy(resource, written, { revision, stamp });
    });
  }

  testIamPermissions(caller: string, name: string, request: unknown): Promise<{ permissions?: string[] }> {
    return this.audit.record({ method: "TestIamPermissions", logType: "DATA_READ", caller, name }, async () => {
      const asked = new Set(readTestRequest(request));
      await this.replica.catchUp();
      const resource = resourceOfName(this.replica.catalog, name);
      if (resource === undefined || !this.replica.resource(resource)) return {};
      const permissions = [...asked].filter((permission) => holds(this.replica, caller, permission, resource));
      return permissions.length > 0 ? { permissions } : {};
    });
  }

  /** Gives the resource, if it exists and the caller holds the permission that its type asks for. */
  #guard(caller: string, action: "get" | "set", name: string): string {
    const resource = existingResource(this.replica, name);
    const permission = typeDefOf(this.replica.catalog, resource).iam?.[action];
    if (permission === undefined) {
      throw new ApiError("INVALID_ARGUMENT", `Nobody can ${action} the IAM policy of any ${typeOf(resource)}.`);
    }
    if (holds(this.replica, caller, permission, resource)) return resource;
    throw new ApiError("PERMISSION_DENIED", `${quote(caller)} does not have ${permission} on ${quote(name)}.`);
  }

  #checkUpdate(resource: string, stored: Contents, { etag, version, facts }: PolicyUpdate): void {
    // The manual lets a set without an etag overwrite anything, conditions too.
    if (etag === undefined) return;
    if (!Buffer.from(etag, "base64").equals(this.#etag(resource, this.replica.resource(resource)!))) {
      throw new ApiError("ABORTED", "The policy has changed since this etag was read. Get it again, and retry.");
    }
    if (facts && version !== CONDITIONS_VERSION && stored.facts.some(({ condition }) => condition)) {
      throw invalid(["policy", "version"], "The stored policy has conditional bindings, so a change needs version 3.");
    }
  }

  #change(resource: string, stored: Contents, { facts, auditConfigs }: Contents): Change {
    const { catalog } = this.replica;
    const type = typeOf(resource);
    const [before, after] = [byKey(stored.facts), byKey(facts)];
    const added = [...after].flatMap(([key, fact]) => (before.has(key) ? [] : fact));
    // A binding that outlived its role may stay, or no one could write back the policy that they read.
    for (const role of new Set(added.map(({ relation }) => relation))) {
      if (catalog.relation(type, role) || this.replica.state.role(role)?.includedPermissions) continue;
      throw invalid(["policy", "bindings"], `There is no custom role ${quote(role)}.`);
    }
    // Exactly these, since a stray or a grant with a declared condition is no part of the policy.
    return {
      drop: [...before].flatMap(([key, fact]) => (after.has(key) ? [] : fact)),
      add: added.map(spellFact),
      auditConfigs: new Map([[resource, auditConfigs]]),
    };
  }

  #contents(resource: string): Contents {
    return {
      facts: this.replica.factsOn(resource).filter((fact) => isBindingFact(this.replica.catalog, fact)),
      auditConfigs: this.replica.resource(resource)!.auditConfigs as AuditConfig[],
    };
  }

  #policy(resource: string, { facts, auditConfigs }: Contents, version: Version): Policy {
    const bindings = bindingsOfFacts(this.replica.catalog, facts);
    return {
      version: bindings.some(({ condition }) => condition) ? CONDITIONS_VERSION : 1,
      etag: this.#etag(resource, version).toString("base64"),
      ...(bindings.length > 0 && { bindings }),
      ...(auditConfigs.length > 0 && { auditConfigs }),
    };
  }

  /** Never fits another resource that was written in the same revision, another store, or another history of this one. */
  #etag(resource: string, { revision, stamp }: Version): Buffer {
    const named = JSON.stringify([this.replica.storeId, resource, revision]) + (stamp ?? "");
    return createHash("sha256").update(named).digest().subarray(0, 12);
  }
}

function byKey(facts: readonly Fact[]): Map<string, ParsedFact> {
  return new Map(facts.map((fact) => parseFact(fact) as ParsedFact).map((fact) => [factKey(fact), fact]));
}
