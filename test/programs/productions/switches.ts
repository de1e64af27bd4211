import { read } from "../generate/places.js";
import { shuffled } from "../generate/pools.js";
import { TAG } from "../generate/random-type.js";
import type { Scope } from "../generate/scope.js";
import { code, list, narrowing, type Node, nodesIn, print } from "../generate/tree.js";
import { BOOLEAN, membersOf, type Type } from "../generate/types.js";
import { knowing, narrowable, tagOf, typeName } from "./guards.js";
import { somePrimitive } from "./logic.js";
import { always, type Table } from "./production.js";
import { type Exits, followed, within } from "./statements.js";

interface Clause {
  /** With none, it is the default. */
  readonly label?: Node;
  /** What is known when the clause is not fallen into. */
  readonly scope?: Scope;
}

function switchOn(s: Scope, subject: Node, cases: readonly Clause[], exits: Exits): Node {
  const hasDefault = s.random.chance(0.6);
  const at = s.random.chance(0.7) ? cases.length : s.random.below(cases.length);
  let unsure = within(s).after(subject, ...cases.flatMap(({ label }) => label ?? []));
  let isFallenInto = false;
  const clauses = (hasDefault ? cases.toSpliced(at, 0, {}) : cases).map(({ label, scope }) => {
    const inner = ((!isFallenInto && scope) || unsure).statements({
      ...exits,
      mayGoOn: true,
      mayBreak: true,
      breaksLoop: false,
    });
    isFallenInto = inner.goesOn === true;
    unsure = unsure.after(inner);
    const head = label ? code`case ${label}:` : code`default:`;
    // The clauses of a switch share one scope, so those that declare a name get their own.
    return /^(return|break|$)/.test(print(inner)) ? code`${head} ${inner}` : code`${head} { ${inner} }`;
  });
  const breaks = clauses.flatMap(nodesIn).some(({ origin }) => origin?.production === "break");
  const whole = narrowing`switch (${subject}) { ${list(clauses, " ")} }`;
  return followed(
    { ...whole, goesOn: !hasDefault || breaks || isFallenInto },
    unsure.with({ depth: s.state.depth }),
    exits,
  );
}

/** A switch that tells the members of a union apart by what `labelOf` gives for each. */
function narrowingSwitch(
  suits: (type: Type) => boolean,
  subject: (text: string) => string,
  labelOf: (member: Type) => string,
) {
  return always((s, exits: Exits) => {
    const place = narrowable(s, (type) => type.kind === "union" && type.members.every(suits));
    if (!place) return undefined;
    const groups = [...new Set(membersOf(place.type).map(labelOf))];
    // One is left over, or else what follows could not be reached.
    const cases = shuffled(s.random, groups)
      .slice(groups.length > 1 ? 1 : 0)
      .map((label) => ({
        label: code`${label}`,
        scope: knowing(
          within(s),
          place,
          membersOf(place.type).filter((member) => labelOf(member) === label),
        ),
      }));
    return switchOn(s, { ...read(place), parts: [subject(place.text)] }, cases, exits);
  }, 0.35);
}

export const SWITCHES: Table<Exits> = {
  switch: always((s, exits: Exits) => {
    const type = somePrimitive(s);
    const subject = within(s).wide(type);
    const label = () =>
      s
        .with({ depth: s.random.pick([0, 0, 1]) })
        .after(subject)
        .any(type);
    return switchOn(
      s,
      subject,
      s.random.several(1, 3, () => ({ label: label() })),
      exits,
    );
  }),
  switchTrue: always((s, exits: Exits) => {
    let inner = within(s);
    const cases = s.random.several(1, 3, () => {
      const label = inner.wide(BOOLEAN);
      inner = inner.after(label);
      return { label };
    });
    return switchOn(s, code`true`, cases, exits);
  }, 0.6),
  switchOnTag: narrowingSwitch(
    (member) => tagOf(member) !== undefined,
    (text) => `${text}.${TAG}`,
    (member) => tagOf(member)!.text,
  ),
  switchOnTypeof: narrowingSwitch(
    () => true,
    (text) => `typeof ${text}`,
    (member) => `"${typeName(member)}"`,
  ),
};
