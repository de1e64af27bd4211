import { compile } from "../../build/compile.js";
import type { FactsFile } from "../../files/facts-file.js";
import { Catalog } from "../../model/catalog.js";
import { readsClock } from "../../model/code.js";
import { conditionReads, conditionsBehind } from "../../model/dependencies.js";
import { type Fact, readFacts } from "../../model/facts.js";
import { isCheckable, type Model } from "../../model/model.js";
import { typeOf } from "../../model/names.js";
import { problemText } from "../../model/problem.js";
import { thingsIn } from "../../model/things.js";
import { type Authorizer, loadAuthorizer } from "../../runtime/index.js";
import type { Change } from "./change.js";

export interface Access {
  /** `user:*` is everyone of the type whom no fact names. */
  readonly subject: string;
  readonly permission: string;
  readonly resource: string;
}

/** A changed permission whose holders on one resource cannot be counted without a request. */
export interface Uncounted {
  readonly permission: string;
  readonly resource: string;
  readonly conditions: readonly string[];
}

export interface Impact {
  readonly gained: Access[];
  readonly lost: Access[];
  readonly uncounted: Uncounted[];
  /** Stored facts that the new Model does not permit. */
  readonly rejected: { readonly fact: Fact; readonly reason: string }[];
}

/** Who really gains and loses, among the things that these facts name, when a request has no context. */
export async function impactOn(
  { facts, roles }: FactsFile,
  before: Model,
  after: Model,
  changes: readonly Change[],
): Promise<Impact> {
  const { problems } = readFacts(new Catalog(after), facts, []);
  const rejected = problems.map((problem) => ({
    fact: facts[problem.path[0] as number]!,
    reason: problemText({ ...problem, path: [] }),
  }));
  const impact: Impact = { gained: [], lost: [], uncounted: [], rejected };
  const changed = new Set(changes.filter(({ status }) => status !== "same").map(({ name }) => name));
  if (changed.size === 0) return impact;

  // Stored facts are judged as of today, and both versions at one time.
  const time = [before, after].some((model) => readsClock(model)) ? { now: new Date() } : undefined;
  const sides = await Promise.all(
    [before, after].map(async (model) => ({ ...(await sideOf(model, facts, roles)), time })),
  );
  const named = new Set(sides.flatMap(({ things }) => things));
  const subjectTypes = new Set([before, after].flatMap(({ types }) => types.map(({ name }) => name)));
  for (const resource of [...named].sort()) {
    const type = typeOf(resource);
    const names = new Set(sides.flatMap(({ catalog }) => catalog.relations(type).map(({ name }) => name)));
    for (const permission of [...names].filter((name) => changed.has(`${type}.${name}`))) {
      const doubts = new Set<string>();
      for (const subjectType of subjectTypes) {
        const [old, now] = sides.map((side) => allowed(side, subjectType, permission, resource)) as [Allowed, Allowed];
        for (const condition of [...old.doubts, ...now.doubts]) doubts.add(condition);
        for (const subject of [...new Set([...old.named, ...now.named])].sort()) {
          const [had, has] = [old, now].map(({ everyone, named: listed }) => listed.has(subject) !== everyone);
          if (had !== has) impact[has ? "gained" : "lost"].push({ subject, permission, resource });
        }
        if (old.everyone !== now.everyone)
          impact[now.everyone ? "gained" : "lost"].push({ subject: `${subjectType}:*`, permission, resource });
      }
      if (doubts.size > 0) impact.uncounted.push({ permission, resource, conditions: [...doubts].sort() });
    }
  }
  return impact;
}

interface Side {
  readonly catalog: Catalog;
  readonly authorizer: Authorizer;
  readonly things: string[];
  readonly time?: { readonly now: Date };
}

/** `named` are those allowed, or with `everyone`, the exceptions. */
interface Allowed {
  readonly everyone: boolean;
  readonly named: ReadonlySet<string>;
  /** The conditions by which a request may allow others too. */
  readonly doubts: readonly string[];
}

async function sideOf(model: Model, facts: readonly Fact[], roles: FactsFile["roles"]): Promise<Side> {
  const catalog = new Catalog(model);
  const ignore = (): void => undefined;
  const authorizer = await loadAuthorizer(model, {
    wasm: (await compile(model)).wasm,
    facts,
    roles,
    onRejected: ignore,
    onWarning: ignore,
  });
  return { catalog, authorizer, things: thingsIn(catalog, facts) };
}

function allowed(
  { catalog, authorizer, time }: Side,
  subjectType: string,
  permission: string,
  resource: string,
): Allowed {
  const relation = catalog.relation(typeOf(resource), permission);
  if (!relation || !isCheckable(relation) || !catalog.types.has(subjectType))
    return { everyone: false, named: new Set(), doubts: [] };
  const list = authorizer.listSubjects(subjectType, permission, resource, time);
  const unknown = (list.unknown ?? []).map(({ condition }) => condition);
  const open = list.open ? conditionsBehind(catalog, typeOf(resource), permission) : [];
  const readers = open.filter((condition) => conditionReads(condition, "subject")).map(({ name }) => name);
  return {
    everyone: list.everyone,
    named: new Set(list.everyone ? list.except : list.subjects),
    doubts: [...unknown, ...readers],
  };
}
