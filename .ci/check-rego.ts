// Holds the committed Rego to OPA's strict mode and its formatter.
import { readdirSync } from "node:fs";
import { runOpa } from "../src/opa/run.js";

const files = readdirSync("generated", { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".rego"))
  .map((name) => `generated/${name}`);

await runOpa(["check", "--strict", ...files]);
await runOpa(["fmt", "--fail", "--list", ...files]);
console.log(`${files.length} Rego files pass opa check --strict and opa fmt --fail.`);
