import { ts } from "ts-morph";
import { memo } from "../model/memo.js";
import {
  acts,
  exposesBuiltIns,
  guards,
  handOver,
  isCheck,
  isFixed,
  isInert,
  isWritten,
  mayChange,
  patches,
} from "./effects.js";
import type { Modules } from "./modules.js";
import { isForEffect, specifierOf } from "./imports.js";
import { isShared, isStandard, type Outside, outsideOf } from "./outside.js";
import { isStateless, PackageNames } from "./package-names.js";
import { bare } from "./places.js";
import { isLink, type Need, type Reference, type References } from "./references.js";

/** All that a statement can get at by name, up to the values that the policy reads. */
interface Reach {
  readonly references: readonly Reference[];
  readonly outside: readonly Outside[];
  readonly packages: readonly string[];
  /** The sources that it loads with `require`. */
  readonly required: readonly string[];
}

/**
 * Which statements run besides those that the policy uses. Plain code that can get at a value of the policy's always
 * does. Only code that needs the app's surroundings is judged, and it runs unless it plainly just reads.
 */
export class Selection {
  /** A failure in one of these stops the build. */
  readonly required: Map<ts.Node, Need>;
  /** Those, and the ones that run in case they matter. */
  readonly running: Map<ts.Node, Need>;
  /** What the policy's values are made from. */
  readonly #inputs: Map<ts.Node, Need>;
  readonly #names: PackageNames;
  readonly #outsideOf = memo((part: ts.Node) => outsideOf(this.checker, part));
  /** The sources that are imported with no names. */
  readonly #setUpFiles: ReadonlySet<string | undefined>;
  // What the inputs read besides each other.
  readonly #packages = new Set<string>();
  readonly #files = new Set<string>();
  readonly #globals = new Set<string>();
  #readsShared = false;

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly modules: Modules,
    private readonly references: References,
    used: ReadonlyMap<ts.Node, Need>,
    statements: readonly ts.Statement[],
  ) {
    this.#names = new PackageNames(modules);
    this.#inputs = new Map(used);
    this.#setUpFiles = new Set(
      statements.filter(isForEffect).map((one) => this.#originOf(specifierOf(one)!, one).source),
    );
    const candidates = statements.filter((statement) => !isInert(statement));
    const idle = (needs: ReadonlyMap<ts.Node, Need>): ts.Statement[] =>
      candidates.filter((statement) => needs.get(statement) !== "value");

    for (let more: ts.Node[] | undefined; more?.length !== 0;) {
      references.follow(more ?? [], this.#inputs);
      this.#noteReads(true);
      more = idle(this.#inputs).filter(
        (one) => (this.#readsShared && acts(one)) || this.#meddles(one) || this.#setsUp(one),
      );
    }
    this.required = new Map(this.#inputs);
    references.follow(
      idle(this.required).filter((one) => this.#mayStop(one)),
      this.required,
    );

    this.running = new Map(this.required);
    for (let more: ts.Node[] | undefined; more?.length !== 0;) {
      more = idle(this.running).filter((one) => this.#meddles(one) || this.#isDoubtful(one));
      references.follow(more, this.running);
      // What such a statement is given matters. Its result does not, or a table would bring its database along.
      for (const one of more)
        references.follow(
          this.#valuesIn(one).map(({ to }) => to),
          this.#inputs,
        );
      this.#noteReads(false);
    }
    references.follow(
      idle(this.running).filter((one) => this.#isPlainAndNear(one)),
      this.running,
    );
  }

  /** Whether just loading this module may change a package that the policy uses. */
  bearsOnPackages(specifier: string, importer: ts.SourceFile): boolean {
    return this.#names.mayShareState(this.#names.of(specifier, importer.fileName), this.#packages);
  }

  #noteReads(isCertain: boolean): void {
    for (const [part, need] of this.#inputs) {
      if (need !== "value" || isLink(part)) continue;
      const { globals, required } = this.#outsideOf(part);
      this.#files.add(part.getSourceFile().fileName);
      for (const { name } of globals) this.#globals.add(name);
      const origins = [
        ...required.map((specifier) => this.#originOf(specifier, part)),
        ...this.#valuesIn(part).map(({ to, mention }) => {
          const origin = this.#importedFrom(to);
          return origin.package && isFixed(this.checker, mention) ? {} : origin;
        }),
      ];
      for (const origin of origins) {
        if (origin.source) this.#files.add(origin.source);
        if (isCertain && origin.package && !isStateless(origin.package)) this.#packages.add(origin.package);
      }
      if (isCertain) this.#readsShared ||= globals.some(isShared) || this.#packages.has("node:process");
    }
  }

  /** It may change one of the inputs, or a global that they use. */
  #meddles(statement: ts.Statement): boolean {
    // A term that is made and dropped is a slip, which only the run shows.
    if (acts(statement) && this.#valuesIn(statement).some(({ to }) => this.#importedFrom(to).package === "rolesmith"))
      return true;
    const reach = this.#reachOf(statement);
    if (!isActive(statement, reach)) return false;
    const isRead = (name: string): boolean => isStandard(name) || (this.#globals.has(name) && name !== "globalThis");
    return (
      reach.references.some((reference) => this.#touches(reference)) ||
      reach.required.some((path) => this.#files.has(path)) ||
      reach.outside.some(({ globals }) => globals.some(({ name, mention }) => isRead(name) && patches(mention)))
    );
  }

  /** As `dayjs.extend(utc)` does. */
  #setsUp(statement: ts.Statement): boolean {
    if (ts.isVariableStatement(statement) || ts.isDeclarationStatement(statement) || !acts(statement)) return false;
    return this.#reachOf(statement).packages.some((name) => this.#packages.has(name));
  }

  /** It checks a value of the policy's, and the app would not start if the check failed. */
  #mayStop(statement: ts.Statement): boolean {
    const reach = this.#reachOf(statement);
    if (!reach.references.some(({ to }) => this.#isInput(to))) return guards(statement) && isPlain(reach);
    return guards(statement) || (isPlain(reach) && reach.outside.some(({ nodes }) => nodes.some(isCheck)));
  }

  /** It calls a package that the inputs use, or gives a package a constant that its type says cannot change. */
  #isDoubtful(statement: ts.Statement): boolean {
    const reach = this.#reachOf(statement);
    if (!isActive(statement, reach)) return false;
    if (reach.packages.some((name) => this.#names.mayShareState(name, this.#packages))) return true;
    // What a package reads cannot be seen, so whatever is there to set things up may be meant for it.
    const setsEnvironment = reach.outside.some(({ globals }) =>
      globals.some(({ name, mention }) => name === "process" && patches(mention)),
    );
    const isSetUp = setsEnvironment || reach.packages.includes("node:module");
    if (this.#packages.size > 0 && (isSetUp || this.#setUpFiles.has(statement.getSourceFile().fileName))) return true;
    return this.#reachOf(statement, isCode).references.some(
      ({ to, mention }) =>
        this.#isState(to) && handOver(this.checker, mention) === "itself" && mayChange(this.checker, mention),
    );
  }

  /** Running it opens nothing, so there is no need to judge what it does. */
  #isPlainAndNear(statement: ts.Statement): boolean {
    const reach = this.#reachOf(statement);
    return (
      isPlain(reach) && (reach.references.some(({ to }) => this.#isInput(to)) || reach.outside.some(exposesBuiltIns))
    );
  }

  #touches({ to, mention }: Reference): boolean {
    if (!this.#isInput(to)) return false;
    if (!this.#isState(to)) return isCode(to) && isWritten(mention);
    const declared = ts.isVariableStatement(to) ? to.declarationList.declarations : [to];
    const isSafe = (): boolean =>
      handOver(this.checker, mention) !== undefined && declared.every((one) => isFixed(this.checker, one));
    return mayChange(this.checker, mention) && !isSafe();
  }

  /** Every import of a JSON file stands for the same value. */
  #isInput(part: ts.Node): boolean {
    if (!isLink(part) && !ts.isExportDeclaration(part)) return this.#inputs.get(part) === "value";
    const { source } = this.#importedFrom(part);
    return source !== undefined && this.#files.has(source);
  }

  #isState(part: ts.Node): boolean {
    return this.#isInput(part) && !isCode(part);
  }

  #reachOf(statement: ts.Node, enters = (part: ts.Node) => isCode(part) || !this.#isInput(part)): Reach {
    const parts = new Set([statement]);
    const references: Reference[] = [];
    for (const part of parts) {
      for (const reference of this.#valuesIn(part)) {
        references.push(reference);
        if (enters(reference.to) && !isLink(reference.to)) parts.add(reference.to);
      }
    }
    const required = [...parts].flatMap((part) =>
      this.#outsideOf(part).required.map((one) => this.#originOf(one, part)),
    );
    const origins = [...required, ...references.map(({ to }) => this.#importedFrom(to))];
    return {
      references,
      outside: [...parts].map((part) => this.#outsideOf(part)),
      packages: [...new Set(origins.flatMap((origin) => origin.package ?? []))],
      required: required.flatMap(({ source }) => source ?? []),
    };
  }

  #valuesIn(part: ts.Node): Reference[] {
    return this.references.of(part, "value").filter(({ need }) => need === "value");
  }

  /** Where an imported name comes from, if references cannot follow it there: a package, JSON or a typed script. */
  readonly #importedFrom = memo((part: ts.Node): Origin => {
    const specifier = specifierOf(ts.findAncestor(part, ({ parent }) => parent && ts.isSourceFile(parent)) ?? part);
    const origin = specifier === undefined ? {} : this.#originOf(specifier, part);
    const isFollowed = origin.source && !origin.source.endsWith(".json") && !this.modules.hasTypesApart(origin.source);
    return isFollowed ? {} : origin;
  });

  #originOf(specifier: string, user: ts.Node): Origin {
    const { fileName } = user.getSourceFile();
    const { source } = this.modules.resolve(specifier, fileName);
    return source ? { source } : { package: this.#names.of(specifier, fileName) };
  }
}

interface Origin {
  readonly source?: string;
  readonly package?: string;
}

/** Reading a field acts too, where there is a getter. */
function isActive(statement: ts.Node, { outside }: Reach): boolean {
  return acts(statement) || outside.some(({ nodes }) => nodes.some(ts.isGetAccessor));
}

function isPlain({ outside, packages }: Reach): boolean {
  return packages.every(isStateless) && !outside.some(({ needsHost }) => needsHost);
}

/** A function, which has no state but what it refers to. */
function isCode(part: ts.Node): boolean {
  if (!ts.isVariableStatement(part)) return ts.isFunctionDeclaration(part);
  return part.declarationList.declarations.every(
    ({ initializer }) => initializer && ts.isFunctionLike(bare(initializer)),
  );
}
