import { withCompiledCel } from "../cel/index.js";
import { type DataFile, readDataFile } from "../files/data.js";
import { refusal } from "../files/source.js";
import { straySpaces } from "../files/stray-space.js";
import { type Binding, factsOfBindings, readPolicyDocument, resourceOfName } from "../iam/index.js";
import type { Catalog } from "../model/catalog.js";
import type { CustomRoles } from "../model/custom-roles.js";
import { countsAgainst } from "../model/dependencies.js";
import { type Diagnostic, DiagnosticError, error, warning } from "../model/diagnostic.js";
import type { Fact } from "../model/facts.js";
import { nameProblem, typeOf } from "../model/names.js";
import type { Problem } from "../model/problem.js";
import { quote } from "../model/suggest.js";

export interface IamImport {
  readonly facts: Fact[];
  /** Those of the given custom roles that a binding names. */
  readonly roles: CustomRoles;
  /** The bindings of predefined roles that the policy lacks, and those with a condition that it cannot work out. */
  readonly leftOut: readonly Binding[];
  readonly warnings: Diagnostic[];
}

/** Google's own roles are `roles/service.name`, apart from the basic ones. Any other name is a slip. */
const PREDEFINED = /^roles\/(?:[\w-]+(?:\.[\w-]+)+|owner|editor|viewer|browser|admin|writer|reader)$/;
/** How Google shows a conditional binding to a caller who asks for version 1. */
const HIDDEN_CONDITION = /_withcond_[\da-f]+$/;

/** An exported IAM policy as facts on one resource, named `projects/p1` or `project:p1`. */
export function importIam(path: string, name: string, catalog: Catalog, customRoles: CustomRoles = {}): IamImport {
  const resource = resourceNamed(catalog, name);
  const type = typeOf(resource);
  const file = readDataFile(path);
  const refuse = (problems: readonly Problem[]): void => {
    if (problems.length > 0) throw refusal(file.path, problems, (problem) => file.diagnose(problem, "bad-iam-policy"));
  };
  const { policy, problems } = readPolicyDocument(file.value);
  refuse([...problems, ...policy.bindings.flatMap(hiddenCondition)]);

  const isServed = catalog.model.types.some((one) => one.name === type && one.iam);
  // A role that the policy lacks can neither grant nor ban, so leaving it out widens nothing.
  const isLacking = ({ role }: Binding): boolean =>
    isServed && PREDEFINED.test(role) && !catalog.relation(type, role) && !catalog.isCustomRole(type, role);
  const bans = countsAgainst(catalog);
  const unreadable = new Map<Binding, Diagnostic>();
  for (const problem of withCompiledCel(policy.bindings, ["bindings"]).problems) {
    const binding = policy.bindings[problem.path[1] as number]!;
    // Google has conditions that Rolesmith cannot work out. To leave one out widens nothing, unless its role can ban.
    if (bans({ relation: binding.role, resource })) continue;
    const { at, message } = file.diagnose(problem, "unsupported-condition");
    unreadable.set(binding, warning("unsupported-condition", at, `${message} This binding is left out.`, problem.hint));
  }
  const isLeftOut = (binding: Binding): boolean => isLacking(binding) || unreadable.has(binding);
  const positions = policy.bindings.flatMap((binding, position) => (isLeftOut(binding) ? [] : position));
  const kept = withCompiledCel(
    positions.map((position) => policy.bindings[position]!),
    ["bindings"],
  );
  const read = factsOfBindings(catalog, resource, kept.value);
  refuse(
    [...kept.problems, ...read.problems].map((problem) => ({
      ...problem,
      path: problem.path.with(1, positions[problem.path[1] as number]!),
    })),
  );

  const custom = new Set(
    policy.bindings
      .map(({ role }) => role)
      .filter((role) => !catalog.relation(type, role) && catalog.isCustomRole(type, role)),
  );
  const roles = Object.fromEntries(
    Object.entries(customRoles).filter(([role, document]) => document && custom.has(role)),
  );
  const warnings = policy.bindings.flatMap((binding, position): Diagnostic[] => {
    const { role } = binding;
    if (isLacking(binding)) return [lackingRole(file, position, role, catalog)];
    if (unreadable.has(binding)) return [unreadable.get(binding)!];
    return custom.delete(role) && !Object.hasOwn(roles, role) ? [undefinedRole(file, position, role)] : [];
  });
  if (policy.auditConfigs.length > 0) {
    const message = "Audit configs are not facts, so they were left out.";
    warnings.push(warning("left-out", file.locate([]), message, "Set them with SetIamPolicy."));
  }
  return {
    facts: read.facts,
    roles,
    leftOut: policy.bindings.filter(isLeftOut),
    warnings: [...warnings, ...straySpaces(file)],
  };
}

function resourceNamed(catalog: Catalog, name: string): string {
  const resource = resourceOfName(catalog, name) ?? name;
  if (!nameProblem(catalog, resource)) return resource;
  const examples = catalog.model.types.flatMap(({ iam }) => (iam ? `${iam.collection}/ID` : []));
  const hint = `Write ${[...examples, "type:ID"].join(" or ")}.`;
  throw new DiagnosticError([
    error("bad-resource", undefined, `${quote(name)} names no resource of ${catalog.model.name}.`, hint),
  ]);
}

function hiddenCondition({ role }: Binding, position: number): Problem[] {
  if (!HIDDEN_CONDITION.test(role)) return [];
  const message = "This binding has a condition that the export leaves out.";
  return [
    { path: ["bindings", position, "role"], message, hint: "Export the policy again, with requestedPolicyVersion 3." },
  ];
}

function lackingRole(file: DataFile, position: number, role: string, { model }: Catalog): Diagnostic {
  const message = `${model.name} has no role ${quote(role)}, so this binding is left out.`;
  const hint = 'Make a policy that has it with "rolesmith import iam-roles", and name that with --policy.';
  return warning("unknown-role", file.locate(["bindings", position, "role"]), message, hint);
}

function undefinedRole(file: DataFile, position: number, role: string): Diagnostic {
  const message = `The custom role ${quote(role)} grants nothing until its permissions are stored.`;
  const hint = 'Pass --roles with a file that has it, such as the one that "rolesmith import iam-roles" writes.';
  return warning("undefined-role", file.locate(["bindings", position, "role"]), message, hint);
}
