#!/usr/bin/env node
import { Console } from "node:console";
import { runProgram } from "./program.js";

// What a policy file logs must not get into the answer on stdout.
globalThis.console = new Console(process.stderr);

for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (failure: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave early. The command still finishes, so its exit code holds.
    if (failure.code !== "EPIPE") process.exit(2);
  });
}

process.exitCode = await runProgram(process.argv.slice(2));
