import { createRequire } from "node:module";
import { DiagnosticError, error } from "../model/diagnostic.js";

const ALWAYS = ["@grpc/grpc-js", "@grpc/proto-loader", "google-proto-files", "jose"];
const require = createRequire(import.meta.url);

/** The server's packages are optional peers. This names all that are missing, before an import fails on the first. */
export function requireServerPackages(db: string): void {
  const driver = /^postgres(ql)?:\/\//i.test(db) ? "pg" : "better-sqlite3";
  const missing = [...ALWAYS, driver].filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  const { peerDependencies } = require("../../package.json") as { peerDependencies: Record<string, string> };
  const wanted = missing.map((name) => `${name}@${/\d+/.exec(peerDependencies[name]!)![0]}`);
  const message = `The server needs packages that are not installed: ${missing.join(", ")}.`;
  throw new DiagnosticError([error("missing-packages", undefined, message, `Run: npm install ${wanted.join(" ")}`)]);
}

function isInstalled(name: string): boolean {
  try {
    require.resolve(name);
    return true;
  } catch {
    return false;
  }
}
