import {
  type Expr,
  type Holder,
  type IamDef,
  isStandIn,
  type Model,
  type Named,
  type Relation,
  type TypeDef,
} from "../../model/model.js";
import type { StatementRole } from "../../model/statements.js";
import { foldTerm, isNobody } from "../../model/terms.js";
import { code, type Content, type Html, markup, series } from "../html.js";

/** A catalogue has thousands of keys, and one key may have a thousand roles. The matrix has them all. */
const MOST_ENTRIES = 1000;
const MOST_HELD = 40;

export function descriptions({ types, conditions = [], rules = [], statements }: Model): Html {
  const resources = types.filter(({ relations }) => relations.length > 0);
  const plain = (named: Named): Html => entry(named, []);
  return markup`${[
    card("Who can be given access", types.filter(({ relations }) => relations.length === 0).map(plain)),
    resources.map((type) => typeCard(type, resources.length === 1)),
    card("Roles made of statements", (statements?.roles ?? []).map(statementRole)),
    card("Conditions", conditions.map(plain)),
    card("Rules", rules.map(plain)),
  ]}`;
}

function card(title: string, entries: readonly Html[]): Content {
  return (
    entries.length > 0 &&
    markup`<details class="card" open><summary><h3>${title}</h3></summary><dl>${entries}</dl></details>`
  );
}

function entry({ name, description }: Named, sentences: readonly Content[]): Html {
  const details = sentences.filter(Boolean).map((sentence) => markup`<p class="muted">${sentence}</p>`);
  return markup`<div><dt>${name}</dt><dd>${description && markup`<p>${description}</p>`}${details}</dd></div>`;
}

function typeCard({ name, description, relations, customRoles, iam }: TypeDef, open: boolean): Html {
  const groups = Object.entries({ permission: "Permissions", role: "Roles", link: "Links" }).map(([kind, title]) => {
    const chosen = relations.filter((relation) => relation.kind === kind && !isStandIn(relation));
    const entries = chosen.slice(0, MOST_ENTRIES).map((one) => entry(one, sentencesOf(one)));
    const rest =
      chosen.length > MOST_ENTRIES &&
      markup`<p class="muted">And ${chosen.length - MOST_ENTRIES} more, which the search under "Who can do what" finds.</p>`;
    return chosen.length > 0 && markup`<h4>${title}</h4><dl>${entries}</dl>${rest}`;
  });
  const custom =
    customRoles && markup`<p class="muted">It also takes custom roles named like ${names(customRoles, "or")}.</p>`;
  return markup`<details class="card"${open && " open"}><summary><h3>${name}</h3> <span class="muted">${description}</span></summary>${groups}${custom}${iam && iamWords(iam)}</details>`;
}

function iamWords({ get, set }: IamDef): Html {
  const setting = set === undefined ? "Nobody may set them" : markup`Whoever has ${code(set)} may set them`;
  return markup`<p class="muted">Through the IAM service, whoever has ${code(get)} may see who holds its roles. ${setting}.</p>`;
}

function sentencesOf(relation: Relation): Content[] {
  const meaning = (expr: Expr): Content =>
    isNobody(expr) ? "Nobody has it." : markup`For anyone who ${phraseOf(expr).words}.`;
  if (relation.kind === "permission") return [meaning(relation.expr)];
  const holders = series(relation.holders.map(holderWords), "or");
  if (relation.kind === "link") return [markup`Leads to ${holders}.`];
  const included = relation.includes.map(({ name }) => name);
  return [
    relation.holders.length > 0 ? markup`Can be given to ${holders}.` : "Cannot be given directly.",
    included.length > 0 && markup`Includes ${names(included, "and")}.`,
    relation.expr && meaning(relation.expr),
  ];
}

function holderWords({ type, relation, everyone, condition }: Holder): Content {
  const who = everyone
    ? markup`every ${code(type)} at once`
    : relation === undefined
      ? markup`any ${code(type)}`
      : markup`each ${code(relation)} of any ${code(type)}`;
  return [who, condition && markup` while ${code(condition)} holds`];
}

interface Phrase {
  /** Completes "anyone who …". */
  readonly words: Content;
  /** The relation, if that is all there is to it. Several of them share one "has". */
  readonly held?: string;
  /** It needs brackets inside another. A list inside one with the same word is drawn into it. */
  readonly joint?: "or" | "and" | "except";
  readonly parts?: readonly Phrase[];
}

function phraseOf(expr: Expr): Phrase {
  const inner = ({ words, joint }: Phrase): Content => (joint ? ["(", words, ")"] : words);
  const listed = (joint: "or" | "and", terms: readonly Phrase[]): Phrase => {
    const parts = terms.flatMap((term) => (term.joint === joint ? term.parts! : term));
    const held = parts.flatMap((part) => part.held ?? []);
    const others = parts.filter((part) => part.held === undefined).map(inner);
    const some = [
      ...held.slice(0, MOST_HELD).map(code),
      ...(held.length > MOST_HELD ? [`${held.length - MOST_HELD} more`] : []),
    ];
    const all = held.length > 0 ? [["has ", series(some, joint)], ...others] : others;
    const words =
      all.length > 0 ? all.map((part, index) => [index > 0 && `, ${joint} `, part]) : "meets what nobody can";
    return { words, joint, parts };
  };
  return foldTerm<Phrase>(expr, {
    relation: ({ name }) => ({ words: markup`has ${code(name)}`, held: name }),
    assigned: ({ name }) => ({ words: markup`was given ${code(name)}` }),
    condition: ({ name }) => ({ words: markup`meets the condition ${code(name)}` }),
    through: ({ name, link }) => ({ words: markup`has ${code(name)} on its ${code(link)}` }),
    anyOf: (terms) => listed("or", terms),
    allOf: (terms) => listed("and", terms),
    except: (kept, removed) => ({ words: [inner(kept), ", except anyone who ", inner(removed)], joint: "except" }),
  });
}

function statementRole(role: StatementRole): Html {
  const patterns = (list: readonly string[], noun: string): Content =>
    list.includes("*") ? `every ${noun}` : names(list, "and");
  return entry(
    role,
    role.statements.map(
      ({ effect, actions, resources }) =>
        markup`${effect === "allow" ? "Allows" : "Denies"} ${patterns(actions, "action")} on ${patterns(resources, "resource")}.`,
    ),
  );
}

function names(list: readonly string[], word: "and" | "or"): Content {
  return series(list.map(code), word);
}
