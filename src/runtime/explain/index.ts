import type { Evidence, Explanation, Reason } from "../../model/answers.js";
import type { Catalog } from "../../model/catalog.js";
import { type Fact, forbiddenBy, type ParsedFact, spellFact } from "../../model/facts.js";
import type { Expr } from "../../model/model.js";
import { type Entity, splitName, typeOf } from "../../model/names.js";
import { problemText } from "../../model/problem.js";
import type { CheckRequest } from "../../model/request.js";
import { contextProblems } from "../context.js";
import { EngineError } from "../errors.js";
import { type Obstacles, obstaclesTo } from "./obstacles.js";
import { factReason, Prover } from "./prover.js";

/** Each is tried on its own, so this bounds the work. */
const GRANTS_TRIED = 24;

/** The engine has decided already. This only finds the words, from the facts that the engine says bear on it. */
export function explainFrom(catalog: Catalog, request: CheckRequest, evidence: Evidence): Explanation {
  const { subject, permission, resource } = request;
  const goal: Expr = { kind: "relation", name: permission };
  // An exception may itself be lifted by a fact, which the allow then rests on too.
  const prover = new Prover(catalog, subject, evidence, (...removed) =>
    obstaclesTo(...removed).reasons.filter(({ kind }) => kind === "blocked"),
  );
  const [proof] = prover.prove(goal, resource, true) ?? [];
  const isHeldBack = proof && !evidence.allowed && evidence.strays.length > 0;
  if (!isHeldBack && evidence.allowed !== (proof !== undefined)) {
    throw new EngineError(
      "no-policy",
      "The engine's answer does not follow from this client's Model. It is from another build of the policy.",
    );
  }
  if (evidence.allowed)
    return { allowed: true, ...flatten({ ...proof!, text: `${subject} ${proof!.text}` }), enough: [] };

  const { reasons, missing } = obstaclesTo(prover, goal, resource, true);
  const badContext = contextProblems(catalog, request).map((problem): Reason => ({
    kind: "condition",
    text: problemText(problem),
    because: [],
  }));
  if (isHeldBack) {
    const because = evidence.strays.map((fact) => factReason({ fact, verdict: undefined }, []));
    reasons.push({ kind: "blocked", text: "may be excepted by stored facts that the policy does not permit", because });
  }
  const because: Reason[] =
    reasons.length > 0
      ? [...reasons, ...badContext]
      : [{ kind: "lacks", text: "no chain of facts gives it", because: [] }];
  const { at } = catalog.relation(typeOf(resource), permission)!;
  const reason: Reason = { kind: "lacks", text: `${subject} does not have ${permission} on ${resource}`, at, because };
  // No grant is sure to be enough while a stray may stand in its way.
  const enough = evidence.strays.length > 0 ? [] : enoughGrants(prover, goal, resource, missing);
  return { allowed: false, ...flatten(reason), enough };
}

/** Spells a shared proof out once, since a tree of shared proofs can be exponentially large. It gathers the facts too. */
function flatten(root: Reason): { reason: Reason; facts: Fact[] } {
  const facts = new Map<string, Fact>();
  const shown = new Set<readonly Reason[]>();
  const top: Reason[] = [];
  const pending: [Reason, Reason[]][] = [[root, top]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [reason, siblings] = next;
    const isRepeat = reason.kind === "holds" && shown.has(reason.because);
    const because: Reason[] = [];
    siblings.push({ ...reason, text: isRepeat ? `${reason.text}, as above` : reason.text, because });
    if (reason.fact) facts.set(JSON.stringify(reason.fact), reason.fact);
    if (reason.kind === "holds") shown.add(reason.because);
    if (!isRepeat) for (const inner of reason.because.toReversed()) pending.push([inner, because]);
  }
  return { reason: top[0]!, facts: [...facts.values()] };
}

/** Single grants to the subject that would allow. Where none would, one set with nothing to spare. */
function enoughGrants(
  { catalog, subject, evidence }: Prover,
  goal: Expr,
  resource: string,
  missing: Obstacles["missing"],
): Fact[][] {
  const grants = missing
    .map((role): ParsedFact => ({
      subject: splitName(subject) as Entity,
      relation: role.relation.name,
      resource: role.resource,
    }))
    .filter((grant) => !forbiddenBy(catalog, grant))
    .slice(0, GRANTS_TRIED);
  const allows = (added: readonly ParsedFact[]): boolean => {
    const facts = [...evidence.facts, ...added.map((fact) => ({ fact, verdict: true }))];
    return new Prover(catalog, subject, { ...evidence, facts }).prove(goal, resource, true) !== undefined;
  };
  const singles = grants.filter((grant) => allows([grant]));
  if (singles.length > 0 || !allows(grants)) return singles.map((grant) => [spellFact(grant)]);
  const needed = grants.reduceRight((kept, grant) => {
    const without = kept.filter((other) => other !== grant);
    return allows(without) ? without : kept;
  }, grants);
  return [needed.map(spellFact)];
}
