import { append } from "../../model/catalog.js";
import { type Holder, holdersOf, type Model } from "../../model/model.js";
import { type Branch, call, index, literal, name, type Rule, type Term } from "../tree.js";

/** Splitting a name in WASM costs about as much as trying this many prefixes. */
const MOST_GUESSES = 6;

const [THING, HOLDER] = [name("thing"), name("holder")];

/** The functions that take names apart. Each first tries the kinds of name that the policy leads to most. */
export function nameReaders({ types }: Model): Rule[] {
  const relations = types.flatMap((type) => type.relations);
  const resources = types.flatMap(({ name: type, relations: own }) => (own.length > 0 ? { type } : []));
  const targets = [...relations.filter(({ kind }) => kind === "link").flatMap(holdersOf), ...resources];
  const usersets = relations.flatMap(holdersOf).filter(({ relation }) => relation !== undefined);
  const suffixOf = ({ relation }: Holder): Term => literal(`#${relation}`);
  const isOfType = (thing: Term, { type }: Holder): Term => call("startswith", thing, literal(`${type}:`));
  const node = call("userset", HOLDER);
  return [
    reader(
      "type_of",
      "thing",
      commonest(targets, ({ type }) => type).map((one) => ({ value: literal(one.type), body: [isOfType(THING, one)] })),
      index(call("split", THING, literal(":")), literal(0)),
    ),
    reader(
      "goal_of",
      "holder",
      commonest(usersets, ({ type, relation }) => `${type}#${relation}`).map((one) => ({
        value: call("goal", literal(one.type), literal(one.relation!)),
        body: [isOfType(HOLDER, one), call("endswith", HOLDER, suffixOf(one))],
      })),
      call("goal_at", node),
    ),
    reader(
      "thing_of",
      "holder",
      commonest(usersets, ({ relation }) => relation!).map((one) => ({
        value: call("trim_suffix", HOLDER, suffixOf(one)),
        body: [call("endswith", HOLDER, suffixOf(one))],
      })),
      index(node, literal(1)),
    ),
  ];
}

function reader(rule: string, param: string, guesses: readonly Branch[], otherwise: Term): Rule {
  return { kind: "rule", name: rule, params: [param], branches: [...guesses, { value: otherwise, body: [] }] };
}

function commonest(holders: readonly Holder[], keyOf: (holder: Holder) => string): Holder[] {
  const alike = new Map<string, Holder[]>();
  for (const holder of holders) append(alike, keyOf(holder), holder);
  const sorted = [...alike.values()].sort((one, other) => other.length - one.length);
  return sorted.slice(0, MOST_GUESSES).map((group) => group[0]!);
}
