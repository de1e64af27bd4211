import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { readDataFile } from "../files/data.js";
import { DiagnosticError } from "../model/diagnostic.js";

const MODULES = "node_modules";
const MANIFEST = "package.json";

export type Git = (cwd: string, ...args: string[]) => Promise<string>;

interface Manifest {
  readonly name?: string;
  readonly dependencies?: Record<string, string>;
  readonly devDependencies?: Record<string, string>;
  readonly peerDependencies?: Record<string, string>;
}

/** A revision's files in a scratch folder. What git does not hold is borrowed from the work tree, by links. */
export class Checkout {
  readonly tree: string;
  /** The revision's packages, by their folders, which are relative like all others here. */
  readonly #packages = new Map<string, Manifest>();
  readonly #folders = new Set(["."]);

  private constructor(
    private readonly root: string,
    scratch: string,
  ) {
    this.tree = join(scratch, "tree");
  }

  /** `git` must keep its index in `scratch`. The work tree is not touched. */
  static async of(root: string, revision: string, scratch: string, git: Git): Promise<Checkout> {
    const checkout = new Checkout(realpathSync(root), scratch);
    await git(root, "read-tree", await git(root, "rev-parse", "--verify", "--end-of-options", `${revision}^{tree}`));
    await git(root, "checkout-index", "--all", `--prefix=${checkout.tree}/`);
    for (const file of listed(await git(root, "ls-files", "-z"))) checkout.#note(file);
    for (const folder of checkout.#folders) checkout.#linkPackages(folder);
    const above = ancestors(checkout.root).find(
      (folder) => folder !== checkout.root && existsSync(join(folder, MODULES)),
    );
    if (above) link(join(above, MODULES), join(scratch, MODULES));
    return checkout;
  }

  /**
   * Lends what git ignores, such as a generated database client. But another package's is made from its source and its
   * dependencies, so it is kept back if one of those has changed: today's build would hide the change.
   */
  async lendIgnored(policyFolder: string, git: Git): Promise<void> {
    const own = this.#packageOf(relative(this.tree, policyFolder));
    await git(this.root, "update-index", "-q", "--refresh");
    const changed = new Set(listed(await git(this.root, "diff-files", "--name-only", "-z")).map(this.#packageOf));
    for (const changedOne of changed)
      for (const folder of this.#packages.keys())
        if (this.#dependenciesOf(folder).includes(changedOne)) changed.add(folder);
    const ignored = await git(
      this.root,
      "ls-files",
      "-z",
      "--others",
      "--ignored",
      "--exclude-standard",
      "--directory",
    );
    for (const path of listed(ignored)) {
      const owner = this.#packageOf(path);
      if (path.split(sep).includes(MODULES) || (owner !== own && changed.has(owner))) continue;
      // Only below folders of our own making, since a link may lead out of the scratch folder.
      const nearest = ancestors(dirname(path)).find((folder) => isPresent(join(this.tree, folder)));
      const parent = join(this.tree, nearest ?? ".");
      if (isFolder(parent) && realpathSync(parent) === parent) link(join(this.root, path), join(this.tree, path));
    }
  }

  /** Those of the `files` that are the repository's, but were read as they are today. */
  borrowed(files: readonly string[]): string[] {
    return [...new Set(files.flatMap((file) => this.#inRepository(realpathSync(file)) ?? []))];
  }

  #note(file: string): void {
    if (file.split(sep).includes(MODULES)) return;
    for (const folder of ancestors(dirname(file))) this.#folders.add(folder);
    this.#keepInTree(join(this.tree, file));
    if (basename(file) === MANIFEST) this.#packages.set(dirname(file), manifestAt(join(this.tree, file)));
  }

  /** A link with an absolute path into the repository would lead to today's files. */
  #keepInTree(path: string): void {
    if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return;
    const target = readlinkSync(path);
    const inside = isAbsolute(target) && this.#inRepository(existsSync(target) ? realpathSync(target) : target);
    if (!inside) return;
    rmSync(path);
    link(join(this.tree, inside), path);
  }

  #wantedBy(folder: string): Record<string, string> {
    const { dependencies, devDependencies, peerDependencies } = this.#packages.get(folder) ?? {};
    return { ...peerDependencies, ...dependencies, ...devDependencies };
  }

  #dependenciesOf(folder: string): string[] {
    return Object.entries(this.#wantedBy(folder)).flatMap(([name, range]) => this.#foldersOf(name, range, folder));
  }

  /** Where the revision has a dependency. Its range may give a path, or the package's real name. */
  #foldersOf(name: string, range: unknown, user: string): string[] {
    const [, path] = /^(?:file|link|portal|workspace):(.+)$/.exec(String(range)) ?? [];
    const folder = path && (relative(this.root, resolve(this.root, user, path)) || ".");
    if (folder && this.#packages.has(folder)) return [folder];
    const [, real = name] = /^workspace:(.+)@/.exec(String(range)) ?? [];
    return [...this.#packages].filter(([, manifest]) => manifest.name === real).map(([found]) => found);
  }

  readonly #packageOf = (path: string): string => ancestors(path).find((folder) => this.#packages.has(folder)) ?? ".";

  /** Installed packages are today's. The repository's own are the revision's, wherever they lay then. */
  #linkPackages(folder: string): void {
    const [installed, target] = [join(this.root, folder, MODULES), join(this.tree, folder, MODULES)];
    if (isPresent(target)) return;
    const wanted = this.#wantedBy(folder);
    for (const name of new Set([...namesIn(installed), ...Object.keys(wanted)])) {
      if (name.split(/[\\/]/).includes("..")) continue;
      const real = existsSync(join(installed, name)) ? realpathSync(join(installed, name)) : undefined;
      const today = real && this.#inRepository(real);
      const then = this.#foldersOf(name, wanted[name], folder);
      const isCopied = /^(workspace|file|link|portal):/.test(String(wanted[name]));
      const isGone = !real && !ancestors(join(this.root, folder)).some((one) => existsSync(join(one, MODULES, name)));
      const own = today
        ? then.includes(today)
          ? today
          : (then[0] ?? today)
        : isCopied || isGone
          ? then[0]
          : undefined;
      const source = own ? join(this.tree, own) : real;
      if (source) link(source, join(target, name));
    }
  }

  #inRepository(real: string): string | undefined {
    const path = relative(this.root, real) || ".";
    const steps = path.split(sep);
    const isScratch = real.startsWith(`${this.tree}${sep}`);
    return isScratch || isAbsolute(path) || steps[0] === ".." || steps.includes(MODULES) ? undefined : path;
  }
}

function listed(output: string): string[] {
  return output.split("\0").flatMap((path) => (path ? join(path, ".") : []));
}

/** The path itself first. */
function ancestors(path: string): string[] {
  return dirname(path) === path ? [path] : [path, ...ancestors(dirname(path))];
}

function namesIn(modules: string): string[] {
  const list = (folder: string): string[] => (isFolder(folder) ? readdirSync(folder) : []);
  return list(modules).flatMap((name) =>
    name.startsWith("@") ? list(join(modules, name)).map((inner) => `${name}/${inner}`) : name,
  );
}

/** One that cannot be read, such as a test's fixture, names nothing. */
function manifestAt(path: string): Manifest {
  try {
    return (readDataFile(path).value ?? {}) as Manifest;
  } catch (failure) {
    if (failure instanceof DiagnosticError) return {};
    throw failure;
  }
}

function link(target: string, path: string): void {
  // On Windows only a link to a folder needs no privilege.
  if (isPresent(path) || (process.platform === "win32" && !isFolder(target))) return;
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path, "junction");
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function isPresent(path: string): boolean {
  return isFolder(dirname(path)) && lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}
