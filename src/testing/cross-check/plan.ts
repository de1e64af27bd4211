import type { Catalog } from "../../model/catalog.js";
import { canonicalJson } from "../../model/json.js";
import { typeOf } from "../../model/names.js";
import type { CheckRequest, RequestExtras } from "../../model/request.js";
import type { CaseFile, Question } from "../case.js";
import type { ListQuestion } from "../lists.js";
import { joined, product, type Space, spread } from "./spread.js";
import { checkableNames, holdersIn, ofType, thingsIn } from "../../model/things.js";

export type Probe = ListQuestion | { readonly kind: "explain"; readonly request: CheckRequest };

type Asked = Exclude<Question, { kind: "rule" }>;

export function askedIn({ cases }: CaseFile): Asked[] {
  return cases.flatMap(({ question }) => (question.kind === "rule" ? [] : question));
}

export function thingsAskedAbout(asked: readonly Asked[], part: "subject" | "resource"): string[] {
  return asked.flatMap(({ request }) => (request as Partial<CheckRequest>)[part] ?? []);
}

/** At most `most` probes of each kind: those that the cases touch, then a spread of all the others. */
export function planProbes(catalog: Catalog, file: CaseFile, most: number): Probe[] {
  const asked = askedIn(file);
  const facts = [...file.facts, ...asked.flatMap(({ request }) => request.facts ?? [])];
  if (facts.length === 0) return [];
  const subjects = [...new Set([...thingsAskedAbout(asked, "subject"), ...holdersIn(catalog, facts)])];
  const things = [...thingsAskedAbout(asked, "resource"), ...thingsIn(catalog, facts)];
  const extras = distinct<RequestExtras>([
    { now: file.now },
    ...asked.map(({ request: { context, facts, now } }) => ({ context, facts, now })),
  ]);
  const touched = distinct(
    asked.flatMap((question) => (question.kind === "check" ? probesOf(question.request) : question)),
  );

  // A list does not depend on the part that it ranges over, so that axis keeps only one thing of each type.
  const oneOfEachType = (names: string[]): string[] => [...new Map(names.map((name) => [typeOf(name), name])).values()];
  const everyCheck = (kind: Probe["kind"]): Space<[string, string, string, RequestExtras]> =>
    joined(
      [...catalog.types.keys()].map((type) =>
        product(
          kind === "list_subjects" ? oneOfEachType(subjects) : subjects,
          checkableNames(catalog, type).slice(0, kind === "list_permissions" ? 1 : undefined),
          ofType(things, type).slice(0, kind === "list_resources" ? 1 : undefined),
          extras,
        ),
      ),
    );

  return (["list_resources", "list_subjects", "list_permissions", "explain"] as const).flatMap((kind) => {
    const isWanted = (probe: Probe): boolean => probe.kind === kind;
    const first = spread(touched.filter(isWanted), most);
    const space = everyCheck(kind);
    const others = spread(space, space.length <= most ? most : most - first.length).flatMap(
      ([subject, permission, resource, extra]) => probesOf({ subject, permission, resource, ...extra }),
    );
    return distinct([...first, ...others.filter(isWanted)]).slice(0, most);
  });
}

/** The four other ways to learn a check's answer. */
export function probesOf(request: CheckRequest): Probe[] {
  const { subject, permission, resource, ...extras } = request;
  return [
    { kind: "list_resources", request: { subject, permission, type: typeOf(resource), ...extras } },
    { kind: "list_subjects", request: { type: typeOf(subject), permission, resource, ...extras } },
    { kind: "list_permissions", request: { subject, resource, ...extras } },
    { kind: "explain", request },
  ];
}

function distinct<Item>(items: readonly Item[]): Item[] {
  return [...new Map(items.map((item) => [canonicalJson(item), item])).values()];
}
