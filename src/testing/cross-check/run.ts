import type { Catalog } from "../../model/catalog.js";
import { type Progress, QUIET } from "../../model/progress.js";
import { Reference } from "../../reference/index.js";
import type { CaseFile } from "../case.js";
import { type Engine, type EngineName, outcomeOf, type PerEngine } from "../engine.js";
import { faultOf, type Scene } from "./compare.js";
import { askedIn, planProbes, type Probe, thingsAskedAbout } from "./plan.js";
import { thingsIn } from "../../model/things.js";

export interface Disagreement {
  readonly question: Probe;
  readonly message: string;
}

export interface CrossChecks {
  /** How many lists and explanations were compared with `check`. */
  readonly made: number;
  readonly disagreements: readonly Disagreement[];
}

/** For each file. These are counts and not times, so that every run asks the same questions. */
const BUDGETS: Record<EngineName, { probesPerKind: number; checksPerList: number }> = {
  wasm: { probesPerKind: 64, checksPerList: 100 },
  reference: { probesPerKind: 24, checksPerList: 25 },
  sidecar: { probesPerKind: 6, checksPerList: 8 },
};

/** A probe's cost grows with the facts, so a file with more than this gets fewer probes. */
const FACTS_AT_FULL_BUDGET = 100;
/** The same goes for the roles and permissions of the largest type, since `list_permissions` tries them all. */
const RELATIONS_AT_FULL_BUDGET = 1000;

/** Compares each engine's lists and explanations with its own `check`, over the file's facts. */
export async function crossCheck(
  catalog: Catalog,
  file: CaseFile,
  engines: readonly Engine[],
  progress: Progress = QUIET,
): Promise<PerEngine<CrossChecks>> {
  const results = await Promise.all(engines.map((engine) => crossCheckOne(catalog, file, engine, progress)));
  return Object.fromEntries(engines.map(({ name }, index) => [name, results[index]]));
}

async function crossCheckOne(
  catalog: Catalog,
  file: CaseFile,
  engine: Engine,
  progress: Progress,
): Promise<CrossChecks> {
  const { probesPerKind, checksPerList } = BUDGETS[engine.name];
  const widest = Math.max(...catalog.model.types.map(({ relations }) => relations.length));
  const share = Math.min(1, FACTS_AT_FULL_BUDGET / file.facts.length, RELATIONS_AT_FULL_BUDGET / widest);
  const probes = planProbes(catalog, file, Math.ceil(probesPerKind * share));
  if (probes.length === 0) return { made: 0, disagreements: [] };
  const loading = await outcomeOf(() => engine.replace(file.facts, file.roles));
  if ("error" in loading) return { made: 1, disagreements: [failure(probes[0]!, loading.error)] };

  const asked = askedIn(file);
  const scene: Scene = {
    catalog,
    roles: file.roles,
    stored: thingsIn(catalog, file.facts),
    asked: [...thingsAskedAbout(asked, "subject"), ...thingsAskedAbout(asked, "resource")],
    checksPerList,
    reference: engine.name === "reference" ? undefined : new Reference(catalog.model, file.facts, file.roles),
  };
  const disagreements: Disagreement[] = [];
  for (const [done, question] of probes.entries()) {
    progress(`cross-checking ${engine.name}`, done, probes.length);
    const outcome = await outcomeOf(() => faultOf(engine, question, scene));
    if ("error" in outcome) disagreements.push(failure(question, outcome.error));
    else if (outcome.value !== undefined) disagreements.push({ question, message: outcome.value });
  }
  return { made: probes.length, disagreements };
}

function failure(question: Probe, error: string): Disagreement {
  return { question, message: `The engine failed: ${error}` };
}
