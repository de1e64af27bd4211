import { ts } from "ts-morph";
import type { FunctionDef } from "../../model/code.js";
import type { Diagnostic } from "../../model/diagnostic.js";
import type { Span } from "../../model/model.js";
import { type PolicyProgram, spanOf } from "../../program/program.js";
import type { PolicyRun } from "../../program/run.js";
import { droppedTerm, ignoredTerms } from "./dropped.js";
import { Names } from "./names.js";
import { nodesIn } from "../../program/places.js";
import { testedTerm } from "./tested.js";
import { uncalledTerms } from "./uncalled.js";

export interface Scene {
  readonly program: PolicyProgram;
  readonly run: PolicyRun;
  readonly names: Names;
}

/**
 * Where a policy treats a term as its answer. The run shows where terms went, whatever their types, and the types show
 * where there might have been none.
 */
export function slipsOnTerms(
  program: PolicyProgram,
  run: PolicyRun,
  functions: readonly FunctionDef[] = [],
): Diagnostic[] {
  const scene = { program, run, names: new Names(program) };
  const compiled = nodesOf(program, functions);
  const { places, sightings } = run.watch;
  return [
    ...places.flatMap((place) => {
      const sighting = sightings.get(place);
      if (!sighting?.term && ts.findAncestor(place.user, (outer) => compiled.has(outer))) return [];
      const find = place.use === "discard" || place.use === "keep" ? droppedTerm : testedTerm;
      return find(scene, place, sighting);
    }),
    ...ignoredTerms(scene),
    ...[...compiled].flatMap((node) => uncalledTerms(scene, node)),
  ];
}

function nodesOf({ sources }: PolicyProgram, functions: readonly FunctionDef[]): Set<ts.Node> {
  if (functions.length === 0) return new Set();
  const keyOf = (at: Span | undefined): string => `${at?.file}:${at?.line}:${at?.column}`;
  const starts = new Set(functions.map(({ at }) => keyOf(at)));
  return new Set(sources.flatMap(nodesIn).filter((node) => ts.isFunctionLike(node) && starts.has(keyOf(spanOf(node)))));
}
