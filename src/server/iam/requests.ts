/** Reads the three request messages from proto3 JSON. Their `resource` comes apart, since REST has it in the path. */

import { withCompiledCel } from "../../cel/index.js";
import type { Catalog } from "../../model/catalog.js";
import type { Fact } from "../../model/facts.js";
import { type AuditConfig, type Binding, factsOfBindings, readPolicyDocument } from "../../iam/index.js";
import { isRecord, kindOf } from "../../model/json.js";
import { type Path, type Problem, under } from "../../model/problem.js";
import { quote, suggest } from "../../model/suggest.js";
import { refuse } from "../../runtime/errors.js";
import { camelCase, readFields, readList, readString } from "../fields.js";
import { invalid } from "../status.js";

export const CONDITIONS_VERSION = 3;
const VERSIONS = [0, 1, CONDITIONS_VERSION];
const MAX_POLICY_BYTES = 64 * 1024;
const MAX_PERMISSIONS = 1000;
const POLICY_FIELDS = ["version", "bindings", "auditConfigs", "etag"] as const;
/** Proto3 JSON takes either alphabet, padded or not. */
const BASE64 = /^[\w+/-]*={0,2}$/;
const DEFAULT_MASK = ["bindings", "etag"];

/** What a set asks for. A field that the mask leaves out is undefined. */
export interface PolicyUpdate {
  readonly version: number;
  readonly etag?: string;
  readonly facts?: readonly Fact[];
  readonly auditConfigs?: readonly AuditConfig[];
}

/** Gives the requested policy version. */
export function readGetRequest(request: unknown): number {
  const { options = {} } = readFields(request, ["resource", "options"]);
  const { requestedPolicyVersion } = readFields(options, ["requestedPolicyVersion"], ["options"]);
  return readVersion(requestedPolicyVersion, ["options", "requestedPolicyVersion"]);
}

export function readTestRequest(request: unknown): string[] {
  const permissions = readList(readFields(request, ["resource", "permissions"]).permissions, ["permissions"]);
  if (permissions.length > MAX_PERMISSIONS) throw invalid(["permissions"], `Ask for at most ${MAX_PERMISSIONS}.`);
  return permissions.map((given, index) => {
    const permission = readString(given, ["permissions", index]);
    if (!permission.includes("*")) return permission;
    throw invalid(["permissions", index], `${quote(permission)} has a wildcard, which is not allowed.`);
  });
}

export function readSetRequest(catalog: Catalog, resource: string, request: unknown): PolicyUpdate {
  const given = readFields(request, ["resource", "policy", "updateMask"]);
  const mask = readMask(given.updateMask);
  const fields = readFields(given.policy, POLICY_FIELDS, ["policy"]);
  const version = readVersion(fields.version, ["policy", "version"]);
  const [setsBindings, setsAudit] = [mask.includes("bindings"), mask.includes("auditConfigs")];
  const { policy, problems } = readPolicyDocument({
    version,
    bindings: (setsBindings ? fields.bindings : undefined) ?? [],
    auditConfigs: (setsAudit ? fields.auditConfigs : undefined) ?? [],
    ...(fields.etag === undefined ? {} : { etag: fields.etag }),
  });
  refuseUnder(["policy"], problems);
  if (Buffer.byteLength(JSON.stringify(policy)) > MAX_POLICY_BYTES) {
    throw invalid(["policy"], `It is larger than the limit of ${MAX_POLICY_BYTES} bytes.`, "Put members in groups.");
  }
  if (version !== CONDITIONS_VERSION && policy.bindings.some(({ condition }) => condition)) {
    throw invalid(["policy", "version"], "A policy with a conditional binding must have version 3.");
  }
  if (!BASE64.test(policy.etag ?? "")) throw invalid(["policy", "etag"], "Expected base64.");
  return {
    version,
    etag: policy.etag || undefined,
    facts: setsBindings ? readBindings(catalog, resource, policy.bindings) : undefined,
    auditConfigs: setsAudit ? policy.auditConfigs : undefined,
  };
}

function readBindings(catalog: Catalog, resource: string, bindings: readonly Binding[]): Fact[] {
  const compiled = withCompiledCel(bindings, ["policy", "bindings"]);
  refuse(compiled.problems);
  const { facts, problems } = factsOfBindings(catalog, resource, compiled.value);
  refuseUnder(["policy"], problems);
  return facts;
}

function refuseUnder(path: Path, problems: readonly Problem[]): void {
  refuse(problems.map((problem) => under(path, problem)));
}

function readVersion(given: unknown, path: Path): number {
  if (given === undefined) return 0;
  // Proto3 JSON and query strings may give a number as text.
  const version = VERSIONS.find((valid) => given === valid || given === String(valid));
  if (version === undefined) throw invalid(path, `Expected 0, 1 or 3, but got ${kindOf(given)}.`);
  return version;
}

/** A FieldMask is one text in JSON and a list of paths in gRPC. The manual's own has a comma inside a path. */
function readMask(mask: unknown = ""): string[] {
  const path = ["updateMask"];
  const listed = isRecord(mask) ? readFields(mask, ["paths"], path).paths : mask;
  const names = (typeof listed === "string" ? [listed] : readList(listed, path))
    .flatMap((text) => readString(text, path).split(","))
    .map((name) => camelCase(name.trim()))
    .filter((name) => name !== "");
  const unknown = names.find((name) => !POLICY_FIELDS.some((field) => field === name));
  if (unknown === undefined) return names.length > 0 ? names : DEFAULT_MASK;
  throw invalid(path, `A policy has no field ${quote(unknown)}.`, suggest(unknown, POLICY_FIELDS));
}
