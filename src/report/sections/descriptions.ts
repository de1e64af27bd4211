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
import { code, type Content, type Html, markup, series } from "../html.js";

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
    return chosen.length > 0 && markup`<h4>${title}</h4><dl>${chosen.map((one) => entry(one, sentencesOf(one)))}</dl>`;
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
    expr.kind === "anyOf" && expr.terms.length === 0 ? "Nobody has it." : markup`For anyone who ${words(expr)}.`;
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

/** Completes "anyone who …". */
function words(expr: Expr): Content {
  const inner = (term: Expr): Content => ("name" in term ? words(term) : ["(", words(term), ")"]);
  switch (expr.kind) {
    case "relation":
      return markup`has ${code(expr.name)}`;
    case "assigned":
      return markup`was given ${code(expr.name)}`;
    case "condition":
      return markup`meets the condition ${code(expr.name)}`;
    case "through":
      return markup`has ${code(expr.name)} on its ${code(expr.link)}`;
    case "except":
      return [inner(expr.kept), ", except anyone who ", inner(expr.removed)];
    case "anyOf":
    case "allOf": {
      const word = expr.kind === "anyOf" ? "or" : "and";
      const flat = (term: Expr): Expr[] => (term.kind === expr.kind ? term.terms.flatMap(flat) : [term]);
      const terms = flat(expr);
      if (terms.length === 0) return "meets what nobody can";
      const held = terms.flatMap((term) => (term.kind === "relation" ? term.name : []));
      const others = terms.filter(({ kind }) => kind !== "relation").map(inner);
      const parts = held.length > 0 ? [["has ", names(held, word)], ...others] : others;
      return parts.map((part, index) => [index > 0 && `, ${word} `, part]);
    }
  }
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
