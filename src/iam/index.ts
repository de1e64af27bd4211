export { type AuditConfig, effectiveAuditConfig, type LogType } from "./audit.js";
export { type Binding, bindingsOfFacts, factsOfBindings, isBindingFact } from "./bindings.js";
export { type PolicyDocument, readPolicyDocument } from "./document.js";
export { nameOfResource, resourceOfName } from "./names.js";
