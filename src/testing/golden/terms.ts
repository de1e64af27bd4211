import { Catalog, relationKey } from "../../model/catalog.js";
import { type Holder, isCheckable, type Model, type TypeDef } from "../../model/model.js";
import { memberText, nameText } from "./names.js";
import type { Table } from "./table.js";
import { isSimple, provisoText, waysOf } from "./ways.js";

/** What asking about one role at a time cannot show, read from the Model. There is a group of lines for each type, and one for statements. */
export function termsOf(model: Model): Table {
  const ways = waysOf(new Catalog(model));
  const ofTypes = model.types
    .toSorted((left, right) => (left.name < right.name ? -1 : 1))
    .map((declared) => {
      const { name: type, relations } = declared;
      // The table has a row for each of these, with all that it gives outright.
      const inTable = new Set(
        relations
          .filter((role) => role.kind !== "permission" && isCheckable(role) && role.holders.some(isPlain))
          .map(({ name }) => memberText({ type, name })),
      );
      const grants = relations.filter(isCheckable).flatMap(({ name }) => {
        const all = ways.get(relationKey(type, name))!;
        // Beside a way with provisos, a line of the table could stand for either, so such a relation is shown whole.
        const shown = all.every(isSimple) ? all.filter(({ text }) => !inTable.has(text)) : all;
        return shown.map(
          (way) => `${way.needs.join(" & ") || "(anyone)"} -> ${memberText({ type, name })}${provisoText(way)}`,
        );
      });
      return [...holderLines(declared).sort(), ...grants.sort(), ...iamLines(declared)];
    });
  return [...ofTypes, statementLines(model)].filter((lines) => lines.length > 0);
}

/** Whoever may set a resource's roles can take any of them. */
function iamLines({ name: type, iam }: TypeDef): string[] {
  return (["get", "set"] as const).flatMap((action) => {
    const name = iam?.[action];
    return name === undefined ? [] : `${memberText({ type, name })} -> ${action} the IAM policy`;
  });
}

function statementLines({ statements }: Model): string[] {
  const lines = (statements?.roles ?? []).flatMap((role) =>
    role.statements.flatMap(({ effect, actions, resources }) =>
      actions.flatMap((action) =>
        resources.map(
          (resource) =>
            `${nameText(role.name)} ${effect === "allow" ? "allows" : "denies"} ${nameText(action)} on ${nameText(resource)}`,
        ),
      ),
    ),
  );
  return [...new Set(lines)].sort();
}

function isPlain({ relation, condition }: Holder): boolean {
  return relation === undefined && condition === undefined;
}

function holderLines({ name: type, relations, customRoles }: TypeDef): string[] {
  const listed = (texts: readonly string[]): string => [...new Set(texts)].sort().join(", ") || "nobody";
  const lines = relations.flatMap((relation) => {
    if (relation.kind === "permission") return [];
    const [member, holders] = [memberText({ type, name: relation.name }), listed(relation.holders.map(holderText))];
    if (relation.kind === "link") return `${member} leads to ${holders}`;
    return isCheckable(relation) ? `${member} is for ${holders}` : `a custom role of ${type} is for ${holders}`;
  });
  return [
    ...new Set(lines),
    ...(customRoles ? [`a custom role of ${type} is named ${listed(customRoles.map(nameText))}`] : []),
  ];
}

function holderText({ type, relation, everyone, condition }: Holder): string {
  const who = everyone ? `${type}:*` : relation === undefined ? type : memberText({ type, name: relation });
  return condition === undefined ? who : `${who} [${nameText(condition)}]`;
}
