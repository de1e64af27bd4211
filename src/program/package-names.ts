import { isBuiltin } from "node:module";
import { dirname } from "node:path";
import { ts } from "ts-morph";
import { memo } from "../model/memo.js";
import type { Modules } from "./modules.js";

/** They keep nothing from one call to the next, and open nothing. */
const STATELESS = /^(rolesmith|node:(assert|buffer|crypto|os|path|querystring|url|util))$/;

interface Manifest {
  readonly name?: string;
  readonly dependencies?: object;
  readonly peerDependencies?: object;
}

export function isStateless(name: string): boolean {
  return STATELESS.test(name);
}

/** Which package an import leads to, by whatever path or alias, and which packages may share state. */
export class PackageNames {
  readonly #companions = new Map<string, string[]>();
  readonly #manifestAt = memo((folder: string): Manifest => {
    const manifest: Manifest = ts.readConfigFile(`${folder}/package.json`, ts.sys.readFile).config ?? {};
    return manifest.name || dirname(folder) === folder ? manifest : this.#manifestAt(dirname(folder));
  });

  constructor(private readonly modules: Modules) {}

  of(specifier: string, importer: string): string {
    if (/^rolesmith(\/|$)/.test(specifier)) return specifier;
    const written = /^(@[^/]*\/)?[^/]*/.exec(specifier)![0];
    if (isBuiltin(specifier)) return written.replace(/^(node:)?/, "node:");
    const { built } = this.modules.resolve(specifier, importer);
    const folder = built && /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(built)?.[0];
    if (folder && !ts.sys.fileExists(`${folder}/package.json`)) return written;
    const { name = written, dependencies, peerDependencies } = built ? this.#manifestAt(folder ?? dirname(built)) : {};
    const siblings = Object.keys(dependencies ?? {}).filter((other) => familyOf(other) === familyOf(name));
    this.#companions.set(name, [...Object.keys(peerDependencies ?? {}), ...siblings]);
    return name;
  }

  /** A plugin has its host as a peer, or is published beside it. */
  mayShareState(name: string, others: ReadonlySet<string>): boolean {
    const leads = (from: string, to: string): boolean => this.#companions.get(from)?.includes(to) ?? false;
    return [...others].some((other) => other === name || leads(name, other) || leads(other, name));
  }
}

function familyOf(name: string): string {
  return name.split(name.startsWith("@") ? "/" : "-")[0]!;
}
