import { matches } from "../model/helpers/wildcards.js";
import { type Diagnostic, warning } from "../model/diagnostic.js";
import type { Expr, Model, Permission, Relation } from "../model/model.js";
import type { Statement, StatementsDef } from "../model/statements.js";
import { quote } from "../model/suggest.js";
import { TooHard } from "./logic/bdd.js";
import { Formulas } from "./logic/formulas.js";
import { Solver } from "./logic/solver.js";
import { Version } from "./logic/version.js";
import { covers } from "./patterns.js";

/** Declarations that have no effect, which is seldom what was meant. Only what is proved is reported. */
export function meaningWarnings(model: Model): Diagnostic[] {
  const version = new Version(model, "");
  const formulas = new Formulas([version]);
  const solver = new Solver(formulas);
  const ofRelation = (type: string, relation: Relation): Diagnostic[] => {
    if (relation.kind === "link" || !relation.expr || (relation.kind === "permission" && isNobodyOnPurpose(relation)))
      return [];
    if (solver.find({ version, type, name: relation.name, sure: true }, []) === "impossible") {
      return [
        warning(
          "never-held",
          relation.at,
          `Nobody can ever hold ${type}.${relation.name}.`,
          "Check its terms, or let a role grant it. For nobody on purpose, write anyOf().",
        ),
      ];
    }
    try {
      return redundantTerms(relation.expr, (expr) => formulas.ofExpr(version, type, expr, true)).map((term) =>
        warning(
          "redundant-term",
          term.at ?? relation.at,
          `${"name" in term ? quote(term.name) : "This term"} makes no difference to ${type}.${relation.name}.`,
          "The other terms cover it. Remove it, or check them.",
        ),
      );
    } catch (failure) {
      if (failure instanceof TooHard || failure instanceof RangeError) return [];
      throw failure;
    }
  };
  return [
    ...model.types.flatMap(({ name, relations }) => relations.flatMap((relation) => ofRelation(name, relation))),
    ...(model.statements ? coveredAllows(model.statements) : []),
  ];
}

/** A catalogue key that no role lists is an empty union too, but one that nobody wrote. */
function isNobodyOnPurpose({ expr, at }: Permission): boolean {
  return (
    expr.kind === "anyOf" && expr.terms.length === 0 && (expr.at?.line !== at?.line || expr.at?.column !== at?.column)
  );
}

/** Terms that can be left out of their `anyOf` or `allOf`, all at once, without changing it. */
function redundantTerms(expr: Expr, formulaOf: (expr: Expr) => number): Expr[] {
  if (expr.kind === "except") return [expr.kept, expr.removed].flatMap((side) => redundantTerms(side, formulaOf));
  if (!("terms" in expr)) return [];
  const whole = formulaOf(expr);
  const needed = expr.terms.reduceRight((kept, _, position) => {
    const without = kept.toSpliced(position, 1);
    return without.length > 0 && formulaOf({ ...expr, terms: without }) === whole ? without : kept;
  }, expr.terms);
  return expr.terms.flatMap((term) => (needed.includes(term) ? redundantTerms(term, formulaOf) : [term]));
}

function coveredAllows({ actions: catalogue, roles }: StatementsDef): Diagnostic[] {
  const actionsOf = ({ actions }: Statement): string[] =>
    actions.flatMap((pattern) => {
      const known = catalogue.filter((action) => matches(pattern, action));
      return known.length > 0 ? known : pattern;
    });
  return roles.flatMap(({ name, at, statements }) => {
    const denies = statements.filter(({ effect }) => effect === "deny");
    const isDenied = (action: string, resource: string): boolean =>
      denies.some(
        (deny) =>
          deny.actions.some((pattern) => covers(pattern, action)) &&
          deny.resources.some((pattern) => covers(pattern, resource)),
      );
    return statements
      .filter(
        (one) =>
          one.effect === "allow" &&
          actionsOf(one).every((action) => one.resources.every((resource) => isDenied(action, resource))),
      )
      .map(({ actions }) =>
        warning(
          "covered-allow",
          at,
          `In ${quote(name)}, a deny covers all that the allow of ${actions.map(quote).join(", ")} gives.`,
          "A matching deny always wins. Narrow the deny, or remove the allow.",
        ),
      );
  });
}
