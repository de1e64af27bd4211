export { type AuditConfig, effectiveAuditConfig, type LogType } from "./iam/audit.js";
export { type Binding, bindingsOfFacts, factsOfBindings, isBindingFact } from "./iam/bindings.js";
export { type PolicyDocument, readPolicyDocument } from "./iam/document.js";
export { nameOfResource, resourceOfName } from "./iam/names.js";
