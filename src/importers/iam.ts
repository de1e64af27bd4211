import { withCompiledCel } from "../cel/index.js";
import { readDataFile } from "../files/data.js";
import { refusal } from "../files/source.js";
import { straySpaces } from "../files/stray-space.js";
import type { Catalog } from "../model/catalog.js";
import { type Diagnostic, DiagnosticError, error, warning } from "../model/diagnostic.js";
import type { Fact } from "../model/facts.js";
import { factsOfBindings, readPolicyDocument, resourceOfName } from "../iam/index.js";
import { nameProblem } from "../model/names.js";
import type { Problem } from "../model/problem.js";
import { quote } from "../model/suggest.js";

/** An exported IAM policy as facts on one resource, named `projects/p1` or `project:p1`. */
export function importIam(path: string, name: string, catalog: Catalog): { facts: Fact[]; warnings: Diagnostic[] } {
  const resource = resourceOfName(catalog, name) ?? name;
  if (nameProblem(catalog, resource)) {
    const examples = catalog.model.types.flatMap(({ iam }) => (iam ? `${iam.collection}/ID` : []));
    const hint = `Write ${[...examples, "type:ID"].join(" or ")}.`;
    throw new DiagnosticError([
      error("bad-resource", undefined, `${quote(name)} names no resource of ${catalog.model.name}.`, hint),
    ]);
  }
  const file = readDataFile(path);
  const refuse = (problems: readonly Problem[]): void => {
    if (problems.length > 0) throw refusal(file.path, problems, (problem) => file.diagnose(problem, "bad-iam-policy"));
  };
  const { policy, problems } = readPolicyDocument(file.value);
  refuse(problems);
  const bindings = withCompiledCel(policy.bindings, ["bindings"]);
  const read = factsOfBindings(catalog, resource, bindings.value);
  refuse([...bindings.problems, ...read.problems]);
  const leftOut = warning(
    "left-out",
    file.locate([]),
    "Audit configs are not facts, so they were left out.",
    "Set them with SetIamPolicy.",
  );
  return { facts: read.facts, warnings: [...(policy.auditConfigs.length > 0 ? [leftOut] : []), ...straySpaces(file)] };
}
