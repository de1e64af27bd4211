import { type ChildProcess, spawn } from "node:child_process";
import { existsSync } from "node:fs";

/** A shell starts far sooner than Node, and in less memory, but not every system has one. */
const WATCHER: [command: string, ...args: string[]] = existsSync("/bin/sh")
  ? ["/bin/sh", "-c", 'read line; kill -9 "$0"']
  : [
      process.execPath,
      "-e",
      `process.stdin.on("close", () => process.kill(Number(process.argv[1]), "SIGKILL")).resume()`,
    ];

/**
 * Ends `child` when this process ends, however it ends. Exit handlers do not run on SIGKILL or when memory runs out,
 * but the system always closes a dead process's pipes, so a small watcher waits on one.
 */
export function tether(child: Pick<ChildProcess, "pid" | "once">): void {
  if (child.pid === undefined) return;
  const [command, ...args] = WATCHER;
  const watcher = spawn(command, [...args, String(child.pid)], {
    env: { ...process.env, NODE_OPTIONS: "" },
    stdio: ["pipe", "ignore", "ignore"],
    windowsHide: true,
  });
  // Without a watcher, execa's own clean-up still covers every ordinary exit.
  watcher.on("error", () => undefined);
  // Once the child is gone its id may be given to another process.
  child.once("exit", () => watcher.kill("SIGKILL"));
}
