import { matches } from "../model/helpers/wildcards.js";
import { type Diagnostic, warning } from "../model/diagnostic.js";
import type { Expr, Model, Permission, Relation } from "../model/model.js";
import { type Progress, QUIET } from "../model/progress.js";
import type { Statement, StatementsDef } from "../model/statements.js";
import { quote } from "../model/suggest.js";
import { foldTerm, isNobody, type TermOf } from "../model/terms.js";
import { TooHard } from "./logic/bdd.js";
import { Formulas } from "./logic/formulas.js";
import { PlainUnions } from "./logic/plain.js";
import { Solver } from "./logic/solver.js";
import { Version } from "./logic/version.js";
import { covers } from "./patterns.js";

/** Declarations that have no effect, which is seldom what was meant. Only what is proved is reported. */
export function meaningWarnings(model: Model, progress: Progress = QUIET): Diagnostic[] {
  const version = new Version(model, "");
  const plain = new PlainUnions(version.catalog);
  const solver = new Solver(() => new Formulas([version]));
  const ofRelation = (type: string, relation: Relation): Diagnostic[] => {
    if (relation.kind === "link" || !relation.expr || (relation.kind === "permission" && isNobodyOnPurpose(relation)))
      return [];
    const sources = unlessTooHard(() => plain.sourcesOf(type, relation.name));
    if (sources?.some(({ isDirect }) => isDirect)) return [];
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
    const { expr } = relation;
    const formulaOf = (term: Expr): number => solver.formulas.ofExpr(version, type, term, true);
    return (sources ? [] : (unlessTooHard(() => redundantTerms(expr, formulaOf)) ?? [])).map((term) =>
      warning(
        "redundant-term",
        term.at ?? relation.at,
        `${"name" in term ? quote(term.name) : "This term"} makes no difference to ${type}.${relation.name}.`,
        "The other terms cover it. Remove it, or check them.",
      ),
    );
  };
  const all = model.types.flatMap(({ name: type, relations }) => relations.map((relation) => ({ type, relation })));
  return [
    ...all.flatMap(({ type, relation }, done) => {
      progress("looking for terms with no effect", done, all.length);
      return ofRelation(type, relation);
    }),
    ...(model.statements ? coveredAllows(model.statements) : []),
  ];
}

function unlessTooHard<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (failure) {
    if (failure instanceof TooHard || failure instanceof RangeError) return undefined;
    throw failure;
  }
}

/** A catalogue key that no role lists is an empty union too, but one that nobody wrote. */
function isNobodyOnPurpose({ expr, at }: Permission): boolean {
  return isNobody(expr) && (expr.at?.line !== at?.line || expr.at?.column !== at?.column);
}

/** Terms that can be left out of their `anyOf` or `allOf`, all at once, without changing it. */
function redundantTerms(expr: Expr, formulaOf: (expr: Expr) => number): Expr[] {
  type Search = () => Expr[];
  const leaf = (): Search => () => [];
  const among =
    (inner: Search[], list: TermOf<"anyOf" | "allOf">): Search =>
    () => {
      const whole = formulaOf(list);
      const needed = list.terms.reduceRight((kept, _, position) => {
        const without = kept.toSpliced(position, 1);
        return without.length > 0 && formulaOf({ ...list, terms: without }) === whole ? without : kept;
      }, list.terms);
      return list.terms.flatMap((term, position) => (needed.includes(term) ? inner[position]!() : [term]));
    };
  return foldTerm<Search>(expr, {
    relation: leaf,
    assigned: leaf,
    condition: leaf,
    through: leaf,
    anyOf: among,
    allOf: among,
    except: (kept, removed) => () => [...kept(), ...removed()],
  })();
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
