import { append, type Catalog } from "../../model/catalog.js";
import { fingerprintOf, questionsOf } from "../../model/questions.js";
import { EngineError } from "../errors.js";
import type { Engine } from "./engine.js";

/** How to ask for one permission of one type. */
export interface Route {
  readonly type: string;
  readonly prefix: string;
  readonly permission: string;
  /** The entry points for a request of three names, and for any other. */
  readonly plain: number;
  readonly full: number;
  /** The addresses of its goal and its name, once the engine has kept them. */
  goal: number;
  name: number;
}

/** Finds a check's entry point without building a string, since this runs on every check. */
export class Directory {
  readonly #byPermission = new Map<string, Route[]>();
  readonly #rules = new Map<string, number>();
  readonly #subjectPrefixes: string[];

  constructor({ model, types }: Catalog, engine: Engine) {
    const questions = questionsOf(model);
    const entry = (name: string): number => engine.entrypoint(`direct/${name}`);
    const ask = (name: string): unknown => engine.evaluate(entry(name), "{}");
    // A module from before there were tables has an entry point for each permission.
    const listed = engine.hasTables ? undefined : (ask("directory") as string[][]);
    const isThisBuild = listed
      ? JSON.stringify(questions) === JSON.stringify(listed.map((one) => one.slice(0, 2)))
      : ask("fingerprint") === fingerprintOf(model);
    if (!isThisBuild) throw new EngineError("no-policy", `The WASM module is not from this build of ${model.name}.`);
    const prefixes = new Map([...types.keys()].map((type) => [type, `${type}:`]));
    questions.forEach(([type, permission], position) => {
      if (type === "") return void this.#rules.set(permission, entry(`rule_${this.#rules.size}`));
      const own = listed?.[position]![2];
      const [plain, full] = [entry(own ?? "plain_check"), entry(own ?? "check")];
      append(this.#byPermission, permission, {
        type,
        prefix: prefixes.get(type)!,
        permission,
        plain,
        full,
        goal: 0,
        name: 0,
      });
    });
    this.#subjectPrefixes = [...prefixes.values()];
  }

  rule(name: string): number {
    return this.#rules.get(name)!;
  }

  /** Undefined unless the names have known types and some id, and the resource has this permission. */
  find(subject: unknown, permission: string, resource: unknown): Route | undefined {
    const routes = this.#byPermission.get(permission);
    if (!routes || typeof subject !== "string" || typeof resource !== "string") return undefined;
    for (const route of routes) {
      if (!isUnder(route.prefix, resource)) continue;
      for (const known of this.#subjectPrefixes) if (isUnder(known, subject)) return route;
    }
    return undefined;
  }
}

function isUnder(prefix: string, name: string): boolean {
  if (name.length <= prefix.length) return false;
  for (let index = 0; index < prefix.length; index++)
    if (name.charCodeAt(index) !== prefix.charCodeAt(index)) return false;
  return true;
}
