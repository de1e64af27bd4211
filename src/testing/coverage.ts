import { relationKey } from "../model/catalog.js";
import { type Expr, isStandIn, type Model, type Relation, type Span } from "../model/model.js";
import { type Progress, QUIET } from "../model/progress.js";
import { foldTerm, type TermOf } from "../model/terms.js";
import type { CaseFile } from "./case.js";
import { inPlay } from "./in-play.js";
import { referenceEngine } from "./engines.js";
import { runCases } from "./run-cases.js";

export interface Grant {
  readonly text: string;
  readonly at?: Span;
}

export interface Coverage {
  readonly grants: number;
  /** Each could be taken out of the policy, and no case would notice. */
  readonly uncovered: readonly Grant[];
}

interface Mutant extends Grant {
  readonly model: () => Model;
  /** The relations, by `relationKey`, that must be in play for a case to miss it. */
  readonly needs: readonly string[];
}

/** Takes out one grant at a time, and runs the cases on the reference to see whether any fails. */
export async function coverageOf(
  model: Model,
  files: readonly CaseFile[],
  progress: Progress = QUIET,
): Promise<Coverage> {
  const passes = async (candidate: Model, file: CaseFile): Promise<boolean[]> =>
    (await runCases(file, [referenceEngine(candidate)])).cases.map(({ passed }) => passed);
  const passing: CaseFile[] = [];
  for (const file of files) {
    const results = await passes(model, file);
    // Taking a grant out cannot change a rule's answer, unless it is a statement.
    const cases = file.cases.filter(
      ({ question }, position) => results[position] && (question.kind !== "rule" || model.statements),
    );
    if (cases.length > 0) passing.push({ ...file, cases });
  }
  const mutants = [...relationMutants(model), ...statementMutants(model)];
  const uncovered: Grant[] = [];
  const isInPlay = inPlay(model, passing);
  const tried = new Set(mutants.filter(({ needs }) => needs.every(isInPlay)));
  let done = 0;
  for (const mutant of mutants) {
    const { text, at } = mutant;
    const candidate = tried.has(mutant) ? mutant.model() : undefined;
    if (candidate) progress("taking out grants", done++, tried.size);
    let noticed = -1;
    for (let position = 0; candidate && position < passing.length && noticed < 0; position++)
      if ((await passes(candidate, passing[position]!)).includes(false)) noticed = position;
    if (noticed < 0) uncovered.push({ text, at });
    // Neighbouring grants are usually tested by the same file.
    else passing.unshift(...passing.splice(noticed, 1));
  }
  return { grants: mutants.length, uncovered };
}

function relationMutants(model: Model): Mutant[] {
  return model.types.flatMap((type) =>
    type.relations.flatMap((relation) => {
      const replaced = (by: Relation): Model => ({
        ...model,
        types: model.types.with(model.types.indexOf(type), {
          ...type,
          relations: type.relations.with(type.relations.indexOf(relation), by),
        }),
      });
      const name = `${type.name}.${relation.name}`;
      const keysOf = (...names: string[]): string[] => names.map((one) => relationKey(type.name, one));
      if (relation.kind === "link" || isStandIn(relation)) return [];
      const included = (relation.kind === "role" ? relation.includes : []).map((role, _, all) => ({
        text: `${name} includes ${role.name}`,
        at: role.at,
        needs: keysOf(relation.name),
        model: () => replaced({ ...relation, includes: all.filter((other) => other !== role) } as Relation),
      }));
      const terms = (relation.expr ? withoutEachTerm(relation.expr) : []).map(({ text, at, rest, held }) => ({
        text: `${text} gives ${name}`,
        at: at ?? relation.at,
        needs: keysOf(relation.name, ...(held === undefined ? [] : [held])),
        model: () => replaced({ ...relation, expr: rest() }),
      }));
      return [...included, ...terms];
    }),
  );
}

interface Removal extends Grant {
  readonly rest: () => Expr;
  /** The relation that the term stands for, if it is one of the same resource. */
  readonly held?: string;
}

/** The expression with each term that can give access made false in turn. */
function withoutEachTerm(expr: Expr): Removal[] {
  const leaf = (text: string, { at }: Expr, held?: string): Removal[] => [
    { text, at, held, rest: () => ({ kind: "anyOf", terms: [] }) },
  ];
  const among = (terms: Removal[][], whole: TermOf<"anyOf" | "allOf">): Removal[] =>
    terms.flatMap((removals, position) =>
      removals.map((one) => ({ ...one, rest: () => ({ ...whole, terms: whole.terms.with(position, one.rest()) }) })),
    );
  return foldTerm<Removal[]>(expr, {
    relation: (term) => leaf(term.name, term, term.name),
    assigned: (term) => leaf(term.name, term),
    condition: (term) => leaf(term.name, term),
    through: (term) => leaf(`${term.link}.${term.name}`, term),
    anyOf: among,
    allOf: among,
    except: (kept, _, whole) => kept.map((one) => ({ ...one, rest: () => ({ ...whole, kept: one.rest() }) })),
  });
}

function statementMutants(model: Model): Mutant[] {
  const { statements: declared } = model;
  return (declared?.roles ?? []).flatMap((role, place) =>
    role.statements.map(({ effect, actions, resources }, position) => ({
      text: `${role.name}: ${effect} ${actions.join(", ")} on ${resources.join(", ")}`,
      at: role.at,
      needs: [],
      model: () => ({
        ...model,
        statements: {
          ...declared!,
          roles: declared!.roles.with(place, { ...role, statements: role.statements.toSpliced(position, 1) }),
        },
      }),
    })),
  );
}
