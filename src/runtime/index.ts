export type {
  Explanation,
  PermissionList,
  Reason,
  ResourceList,
  SubjectList,
  UnknownCondition,
} from "../model/answers.js";
export type { RoleDocument } from "../model/custom-roles.js";
export type { Fact } from "../model/facts.js";
export type { Json, Model } from "../model/model.js";
export type { Problem } from "../model/problem.js";
export type { StoredModel } from "../model/stored.js";
export { type CompiledPolicy, compiledPolicy } from "./compiled-policy.js";
export type { Decision } from "./decisions.js";
export { AccessDeniedError, EngineError, InputError, RolesmithError } from "./errors.js";
export { connectAuthorizer } from "./sidecar/authorizer.js";
export type {
  AnySchema,
  Authorizer,
  ConnectOptions,
  LoadOptions,
  Name,
  One,
  RemoteAuthorizer,
  Schema,
  Userset,
  WriteOptions,
} from "./types.js";
export { loadAuthorizer } from "./wasm/authorizer.js";
