import type { Evidence, Explanation, Reason } from "../../model/answers.js";
import type { Catalog } from "../../model/catalog.js";
import { type Fact, forbiddenBy, type ParsedFact, spellFact } from "../../model/facts.js";
import { type Entity, splitName, typeOf } from "../../model/names.js";
import { problemText } from "../../model/problem.js";
import type { CheckRequest } from "../../model/request.js";
import { contextProblems } from "../context.js";
import { EngineError } from "../errors.js";
import { circuitOf } from "./circuit.js";
import { claimOf, factReason } from "./claims.js";
import { obstaclesTo, proofOf } from "./proof.js";

/** Each is tried on its own, so this bounds the work. */
const GRANTS_TRIED = 24;

/** The engine has decided already. This only finds the words, from the facts that the engine says bear on it. */
export function explainFrom(catalog: Catalog, request: CheckRequest, evidence: Evidence): Explanation {
  const { subject, permission, resource } = request;
  const goal = claimOf(catalog, subject, evidence, permission, resource);
  const holds = circuitOf(goal)();
  const isHeldBack = holds && !evidence.allowed && evidence.strays.length > 0;
  if (!isHeldBack && evidence.allowed !== holds) {
    throw new EngineError(
      "no-policy",
      "The engine's answer does not follow from this client's Model. It is from another build of the policy.",
    );
  }
  if (evidence.allowed) {
    const proof = proofOf(goal)[0]!;
    return { allowed: true, ...flatten({ ...proof, text: `${subject} ${proof.text}` }), enough: [] };
  }

  const grants: ParsedFact[] = [];
  const reasons = obstaclesTo(goal, {
    reasons: [],
    seen: new Set(),
    missing(relation, on) {
      const grant = { subject: splitName(subject) as Entity, relation, resource: on };
      if (grants.length < GRANTS_TRIED && catalog.assignable(typeOf(on), relation) && !forbiddenBy(catalog, grant))
        grants.push(grant);
    },
  });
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
  const enough = evidence.strays.length > 0 ? [] : enoughGrants(catalog, request, evidence, grants);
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
  catalog: Catalog,
  { subject, permission, resource }: CheckRequest,
  evidence: Evidence,
  grants: readonly ParsedFact[],
): Fact[][] {
  // One circuit serves every try: each grant is wired in, and its verdict turns it on or off.
  const switches = grants.map((fact) => ({ fact, verdict: false }));
  const facts = [...evidence.facts, ...switches];
  const settle = circuitOf(claimOf(catalog, subject, { ...evidence, facts }, permission, resource));
  const allows = (added: readonly ParsedFact[]): boolean => {
    for (const one of switches) one.verdict = added.includes(one.fact);
    return settle();
  };
  const singles = grants.filter((grant) => allows([grant]));
  if (singles.length > 0 || !allows(grants)) return singles.map((grant) => [spellFact(grant)]);
  const needed = grants.reduceRight((kept, grant) => {
    const without = kept.filter((other) => other !== grant);
    return allows(without) ? without : kept;
  }, grants);
  return [needed.map(spellFact)];
}
