import type { Evidence, Reason } from "../../model/answers.js";
import { append, type Catalog } from "../../model/catalog.js";
import { type ParsedFact, spellFact } from "../../model/facts.js";
import { customRoleWith, definitionOf, type Expr } from "../../model/model.js";
import { typeOf } from "../../model/names.js";
import { foldTerm } from "../../model/terms.js";
import { blame, type Claim, claim, obstaclesTo, proofOf } from "./proof.js";

type Witness = Evidence["facts"][number];

/** What each term means for this subject under these facts, and how to say it. A relation is one claim on each resource. */
export function claimOf(
  catalog: Catalog,
  subject: string,
  evidence: Evidence,
  permission: string,
  root: string,
): Claim {
  const facts = new Map<string, Witness[]>();
  for (const witness of evidence.facts) {
    const { relation, resource } = witness.fact;
    for (const name of [relation, ...evidence.keysOf(relation).map(customRoleWith)])
      append(facts, `${name}#${resource}`, witness);
  }
  const relations = new Map<string, Claim>();
  // Shared, so that what lifts an exception is told once, and not at every step of a chain.
  const lifted = new Set<Claim>();

  /** With `sure`, an unknown condition counts as false; without, as true. */
  function ofRelation(name: string, resource: string, sure: boolean): Claim {
    const key = `${sure}#${name}#${resource}`;
    if (!relations.has(key)) {
      const relation = catalog.relation(typeOf(resource), name)!;
      let because: Reason[] | undefined;
      const say = (grounds: () => Reason[]): Reason[] => [
        {
          kind: "holds",
          text: `${sure ? "has" : "may have"} ${name} on ${resource}`,
          at: relation.at,
          // Put off until it is read, since a chain may be thousands deep.
          get because() {
            return (because ??= grounds());
          },
        },
      ];
      const wire = (): Claim[] => [ofTerm(definitionOf(relation), resource)(sure)];
      relations.set(key, claim([], { wire, say }));
    }
    return relations.get(key)!;
  }

  /** Some fact gives the role, or with `through`, some link leads to where that holds. */
  function ofFacts(name: string, resource: string, sure: boolean, through?: string): Claim {
    const steps = (facts.get(`${name}#${resource}`) ?? []).flatMap((witness) => {
      const { type, id, relation } = witness.fact.subject;
      const next = through ?? relation;
      const isOfUse = next
        ? catalog.relation(type, next)
        : id === undefined
          ? typeOf(subject) === type
          : subject === `${type}:${id}`;
      // A custom role under a name that the type declares can only ban.
      const isShadowed = name !== witness.fact.relation && catalog.relation(typeOf(resource), witness.fact.relation);
      if (!isOfUse || (sure && isShadowed)) return [];
      const inputs = next ? [ofRelation(next, `${type}:${id}`, sure)] : [];
      return claim(inputs, {
        needs: () => ((witness.verdict ?? !sure) ? inputs.length : Infinity),
        say: (grounds) => [factReason(witness, grounds())],
        blame({ reasons, missing }) {
          // With all the rest in place, only the fact's own condition can be in the way.
          if (missing && inputs.every(({ held }) => held))
            reasons.push({
              ...factReason(witness, inputs.flatMap(proofOf)),
              kind: "condition",
              at: catalog.condition(witness.fact.condition!.name ?? "")?.at,
            });
        },
      });
    });
    const includers = catalog.includers(typeOf(resource), name).map((role) =>
      claim([ofRelation(role.name, resource, sure)], {
        say: (grounds) => grounds().map((one) => Object.assign(one, { text: `${one.text}, which includes ${name}` })),
      }),
    );
    const ways = [...steps, ...includers];
    return claim(ways, {
      blame(found) {
        if (!through) found.missing?.(name, resource);
        return ways.flatMap((way) => blame(way, found));
      },
    });
  }

  function ofTerm(term: Expr, resource: string): (sure: boolean) => Claim {
    return foldTerm<(sure: boolean) => Claim>(term, {
      relation: (leaf) => (sure) => ofRelation(leaf.name, resource, sure),
      assigned: (leaf) => (sure) => ofFacts(leaf.name, resource, sure),
      through: (leaf) => (sure) => ofFacts(leaf.link, resource, sure, leaf.name),
      condition: (leaf) => (sure) => {
        const verdict = evidence.verdict(leaf.name, resource);
        const text = `the condition ${leaf.name} ${verdictText(verdict)}`;
        const reason: Reason = { kind: "condition", text, at: catalog.condition(leaf.name)?.at, because: [] };
        return claim([], {
          needs: () => ((verdict ?? !sure) ? 0 : 1),
          say: () => [reason],
          blame({ reasons, seen, missing }) {
            if (missing && !seen.has(leaf.name)) reasons.push(reason);
            seen.add(leaf.name);
          },
        });
      },
      anyOf: (terms) => (sure) => claim(terms.map((one) => one(sure))),
      allOf: (terms) => (sure) =>
        claim(
          terms.map((one) => one(sure)),
          { needs: () => terms.length },
        ),
      except:
        (keptAs, removedAs, { at }) =>
        (sure) => {
          const [kept, removed] = [keptAs(sure), removedAs(!sure)];
          return claim([kept, removed], {
            needs: () => (removed.held ? Infinity : 1),
            say(grounds) {
              // An exception may itself be lifted by a fact, which the allow then rests on too.
              const because = obstaclesTo(removed, { reasons: [], seen: lifted });
              return [...grounds(), { kind: "lacks", text: `is not excepted on ${resource}`, at, because }];
            },
            blame({ reasons }) {
              if (removed.held)
                reasons.push({ kind: "blocked", text: `is excepted on ${resource}`, at, because: proofOf(removed) });
              return [kept];
            },
          });
        },
    });
  }

  return ofRelation(permission, root, true);
}

function verdictText(verdict: boolean | undefined): string {
  return verdict === undefined ? "is unknown" : verdict ? "holds" : "does not hold";
}

export function factReason({ fact, verdict }: Witness, because: readonly Reason[]): Reason {
  const condition = fact.condition
    ? `, and its condition ${fact.condition.name ?? `\`${fact.condition.expression}\``} ${verdictText(verdict)}`
    : "";
  return {
    kind: "fact",
    text: `${subjectText(fact)} is ${fact.relation} of ${fact.resource}${condition}`,
    fact: spellFact(fact),
    because,
  };
}

function subjectText({ subject: { type, id = "*", relation } }: ParsedFact): string {
  return `${type}:${id}${relation === undefined ? "" : `#${relation}`}`;
}
