import { join } from "node:path";
import { execa } from "execa";
import { inject, vi } from "vitest";
import { runProgram } from "../../src/cli/program.js";

const EVENTS = ["exit", "SIGINT", "SIGTERM", "SIGHUP"] as const;

const words = (args: string) => args.split(" ").filter(Boolean);

/** The command line as a process, for what needs one: signals, pipes and the environment. */
export function spawnRolesmith(cwd: string, args: string, env: Record<string, string> = {}) {
  const line = [join(inject("runFolder"), "rolesmith.js"), ...words(args)];
  return execa(process.execPath, line, { cwd, env, reject: false });
}

let lastRun: Promise<unknown> = Promise.resolve();

/** Runs a command in any folder. Unless it needs an environment of its own, it runs in this process, in its turn. */
export function rolesmith(cwd: string, args: string, env?: Record<string, string>) {
  if (env) return spawnRolesmith(cwd, args, env);
  const run = lastRun.then(() => runHere(cwd, words(args)));
  lastRun = run.catch(() => undefined);
  return run;
}

async function runHere(cwd: string, args: string[]) {
  const restore = snapshotProcess();
  const [stdout, stderr] = [capture(process.stdout), capture(process.stderr)];
  let exitCode: number;
  const printed = { stdout: "", stderr: "" };
  try {
    process.chdir(cwd);
    exitCode = await runProgram(args);
  } finally {
    Object.assign(printed, { stdout: stdout(), stderr: stderr() });
    restore();
  }
  return { exitCode, ...printed };
}

/** Gives a function that stops capturing, and returns the text less its last line break, as execa does. */
function capture(stream: NodeJS.WriteStream) {
  let text = "";
  const write = vi.spyOn(stream, "write").mockImplementation((chunk) => ((text += chunk), true));
  return () => (write.mockRestore(), text.replace(/\n$/, ""));
}

/** Gives a function that does what the end of a command's own process would. */
function snapshotProcess() {
  const [cwd, env] = [process.cwd(), { ...process.env }];
  const known = new Set(EVENTS.flatMap((event) => process.rawListeners(event)));
  return () => {
    process.chdir(cwd);
    for (const name of Object.keys(process.env)) if (!(name in env)) delete process.env[name];
    Object.assign(process.env, env);
    for (const event of EVENTS) {
      for (const listener of process.rawListeners(event).filter((one) => !known.has(one))) {
        if (event === "exit") listener();
        process.off(event, listener as () => void);
      }
    }
  };
}
