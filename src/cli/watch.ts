import { type ChildProcess, spawn } from "node:child_process";
import { existsSync, type FSWatcher, watch } from "node:fs";
import { dirname, join } from "node:path";
import { ts } from "ts-morph";
import { isInstalled } from "../program/configs.js";
import { Modules } from "../program/modules.js";

const INPUT_FILE = /\.([cm]?[jt]sx?|json|ya?ml)$/;
const SETTLE_MILLIS = 100;

/**
 * Runs this same command without `--watch`, now and after each change, until interrupted. Each run is a process of its
 * own, so a policy that throws, exits or never ends cannot take the watcher with it.
 */
export function watchAndRerun(folders: readonly string[], otherFiles: readonly string[] = []): Promise<never> {
  const args = [...process.execArgv, ...process.argv.slice(1).filter((argument) => argument !== "--watch")];
  const watchers = new Map<string, FSWatcher>();
  let child: ChildProcess | undefined;
  let timer: NodeJS.Timeout | undefined;

  function changed(_: string, file: string | null): void {
    if (file !== null && !INPUT_FILE.test(file)) return;
    clearTimeout(timer);
    timer = setTimeout(run, SETTLE_MILLIS);
  }

  function run(): void {
    // Folders rather than files, since editors save by replacing a file.
    const sources = folders.flatMap((folder) => inputsOf(folder));
    for (const watcher of watchers.values()) watcher.close();
    for (const directory of new Set([...folders, ...[...sources, ...otherFiles].map((file) => dirname(file))])) {
      try {
        watchers.set(
          directory,
          watch(directory, changed).on("error", () => undefined),
        );
      } catch {
        // The run itself reports a folder that is missing.
      }
    }
    child?.kill();
    const started = (child = spawn(process.execPath, args, { stdio: "inherit" }));
    started.on(
      "exit",
      () => started === child && process.stderr.write("Watching for changes. Press Ctrl-C to stop.\n"),
    );
  }

  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.once(signal, () => {
      child?.kill();
      process.exit(0);
    });
  }
  run();
  return new Promise(() => undefined);
}

/** The files of the project that a policy is made from, with those that say where its imports lead. */
function inputsOf(folder: string): string[] {
  const { sources, others, configs } = new Modules(join(folder, "policy.ts"));
  const files = [...sources.keys(), ...[...others, ...configs.paths].filter((path) => !isInstalled(path))];
  return [...files, ...files.flatMap((file) => ts.findConfigFile(dirname(file), existsSync, "package.json") ?? [])];
}
