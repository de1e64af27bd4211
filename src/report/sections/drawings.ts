import { append } from "../../model/catalog.js";
import { definitionOf, type Expr, isCheckable, type Model, type TypeDef } from "../../model/model.js";
import { foldTerm } from "../../model/terms.js";
import { drawGraph, type Graph } from "../graph.js";
import { code, type Content, type Html, markup, series } from "../html.js";

/** Past this, a drawing is a tangle that takes minutes to lay out. */
const MOST_ARROWS = 150;

export function drawings({ types }: Model): Html | undefined {
  const all = [
    ...types.map((type) => ({
      title: `Roles of ${type.name}`,
      heading: markup`Roles of ${code(type.name)}`,
      note: "A role includes all that its arrows lead to. Roles in one box inherit alike. Roles that stand alone are left out.",
      graph: inheritance(type),
    })),
    {
      title: "Links between resources",
      heading: markup`Links between resources`,
      note: "An arrow leads from a resource to what it is linked to, and bears the name of the link.",
      graph: links(types),
    },
  ].filter(({ graph }) => graph.arrows.length > 0);
  if (all.length === 0) return undefined;
  const figures = all.map(
    ({ title, heading, note, graph }, index) =>
      markup`<figure class="card"><figcaption><h3>${heading}</h3><p class="muted">${note}</p></figcaption><div class="drawing" tabindex="0" role="group" aria-label="${title}">${graph.arrows.length > MOST_ARROWS ? arrowList(graph) : drawGraph(`tip-${index}`, title, graph)}</div></figure>`,
  );
  return markup`<div class="cards">${figures}</div>`;
}

function arrowList({ boxes, arrows }: Graph): Html {
  const from = new Map<number, Content[]>();
  for (const arrow of arrows)
    append(from, arrow.from, [series(boxes[arrow.to]!.map(code), "and"), arrow.label && ` (${arrow.label})`]);
  const entries = [...from].map(
    ([box, ends]) => markup`<div><dt>${boxes[box]!.join(", ")}</dt><dd>→ ${series(ends, "and")}</dd></div>`,
  );
  return markup`<p class="muted">${arrows.length} arrows are too many to draw, so they are listed.</p><dl>${entries}</dl>`;
}

/** Arrows that others imply are dropped, and roles with the same arrows share a box, so 40 arrows can become one. */
function inheritance({ relations }: TypeDef): Graph {
  const roles = relations.filter((relation) => relation.kind === "role").filter(isCheckable);
  const below = new Map(roles.map(({ name, includes }) => [name, new Set(includes.map((role) => role.name))]));
  // A role that is refined to ask for more is not held by all who have one that includes it.
  const enough = new Map(roles.map((role) => [role.name, givers(definitionOf(role), role.name)]));
  const isSure = (role: string, other: string): boolean =>
    [other, role].some((one) => enough.get(other)?.includes(one));
  for (const role of roles) for (const giver of givers(definitionOf(role))) below.get(giver)?.add(role.name);
  for (const [role, included] of below)
    for (const other of [...included]) {
      included.delete(other);
      const reached = new Set([role]);
      for (const next of reached) below.get(next)?.forEach((name) => isSure(next, name) && reached.add(name));
      if (!reached.has(other) && below.has(other)) included.add(other);
    }
  const includers = new Map<string, string[]>();
  for (const [role, included] of below) for (const other of included) append(includers, other, role);
  const groups = new Map<string, string[]>();
  for (const [role, included] of below) {
    const above = includers.get(role) ?? [];
    const key = JSON.stringify([
      above.map((other) => [other, isSure(other, role)]),
      [...included].sort().map((other) => [other, isSure(role, other)]),
    ]);
    if (above.length + included.size > 0) groups.set(key, [...(groups.get(key) ?? []), role]);
  }
  const boxes = [...groups.values()];
  const arrows = boxes.flatMap(([role], from) =>
    boxes.flatMap(([other], to) =>
      below.get(role!)!.has(other!) ? { from, to, label: isSure(role!, other!) ? undefined : "if more holds" } : [],
    ),
  );
  return { boxes, arrows };
}

/** The relations of which any one is enough. `own` is among them if being given it is. */
function givers(expr: Expr, own?: string): string[] {
  const none = (): string[] => [];
  return foldTerm<string[]>(expr, {
    relation: ({ name }) => [name],
    assigned: ({ name }) => (name === own ? [name] : []),
    anyOf: (terms) => terms.flat(),
    condition: none,
    through: none,
    allOf: none,
    except: none,
  });
}

function links(types: readonly TypeDef[]): Graph {
  const pairs = types.flatMap(({ name: from, relations }) =>
    types.flatMap(({ name: to }) => {
      const names = relations.flatMap((link) => {
        const conditions =
          link.kind === "link" ? link.holders.filter(({ type }) => type === to).map(({ condition }) => condition) : [];
        if (conditions.length === 0) return [];
        return conditions.includes(undefined) ? link.name : `${link.name} while ${conditions.join(" or ")}`;
      });
      return names.length > 0 ? { from, to, label: names.join(", ") } : [];
    }),
  );
  const names = [...new Set(pairs.flatMap(({ from, to }) => [from, to]))];
  return {
    boxes: names.map((name) => [name]),
    arrows: pairs.map(({ from, to, label }) => ({ from: names.indexOf(from), to: names.indexOf(to), label })),
  };
}
