import { append, type Catalog } from "../../model/catalog.js";
import { isCheckable } from "../../model/model.js";
import { EngineError } from "../errors.js";
import type { Engine } from "./engine.js";

/** Finds a check's entry point without building a string, since this runs on every check. */
export class Directory {
  readonly #byPermission = new Map<string, { prefix: string; entrypoint: number }[]>();
  readonly #rules = new Map<string, number>();
  readonly #subjectPrefixes: string[];

  constructor(catalog: Catalog, engine: Engine) {
    const listed = engine.evaluate(engine.entrypoint("direct/directory"), "{}") as [string, string, string][];
    const expected = catalog.model.types.flatMap(({ name, relations }) =>
      relations.filter(isCheckable).map((relation) => [name, relation.name]),
    );
    expected.push(...(catalog.model.rules ?? []).map(({ name }) => ["", name]));
    if (JSON.stringify(expected) !== JSON.stringify(listed.map((entry) => entry.slice(0, 2)))) {
      throw new EngineError("no-policy", `The WASM module is not from this build of ${catalog.model.name}.`);
    }
    for (const [type, permission, rule] of listed) {
      const entrypoint = engine.entrypoint(`direct/${rule}`);
      if (type === "") this.#rules.set(permission, entrypoint);
      else append(this.#byPermission, permission, { prefix: `${type}:`, entrypoint });
    }
    this.#subjectPrefixes = [...catalog.types.keys()].map((type) => `${type}:`);
  }

  rule(name: string): number {
    return this.#rules.get(name)!;
  }

  /** Undefined unless the names have known types and some id, and the resource has this permission. */
  find(subject: unknown, permission: string, resource: unknown): number | undefined {
    const entries = this.#byPermission.get(permission);
    if (!entries || typeof subject !== "string" || typeof resource !== "string") return undefined;
    for (const { prefix, entrypoint } of entries) {
      if (!isUnder(prefix, resource)) continue;
      for (const known of this.#subjectPrefixes) if (isUnder(known, subject)) return entrypoint;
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
