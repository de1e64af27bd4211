import { readsClock } from "../../model/code.js";
import type { Model } from "../../model/model.js";
import { USUAL_TIME } from "../../samples/pools.js";
import type { Engine } from "../engine.js";

/** What each question of the table brings, so that the file does not change with the day. */
export function tableTime(model: Model): { now?: string } {
  return readsClock(model) ? { now: USUAL_TIME } : {};
}

export function atTableTime(model: Model, engine: Engine): Engine {
  const time = tableTime(model);
  if (time.now === undefined) return engine;
  return {
    ...engine,
    checkMany: (requests) => engine.checkMany(requests.map((request) => ({ ...request, ...time }))),
  };
}
