import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished } from "vitest";
import type { ImportOptions } from "../../src/importers/folder.js";
import { importOpenFga } from "../../src/importers/openfga/index.js";
import type { EngineName } from "../../src/testing/engine.js";
import { readSuite, runSuite } from "../../src/testing/suite.js";

export const HEAD = "model\n  schema 1.1\ntype user\n";
export const DOCS = `${HEAD}type doc\n  relations\n    define viewer: [user]\n`;

/** A scratch folder with these files. The first is the one to import. */
export function project(files: Record<string, string | object>) {
  const root = mkdtempSync(join(tmpdir(), "rolesmith-import-test-"));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), typeof content === "string" ? content : JSON.stringify(content));
  }
  const out = join(root, "out");
  const run = (options: Partial<ImportOptions> = {}) =>
    importOpenFga(join(root, Object.keys(files)[0]!), { out, ...options });
  return {
    root,
    out,
    run,
    read: (name: string) => readFileSync(join(out, name), "utf8"),
    /** Imports, and expects every case to pass. */
    async pass(engines: EngineName[] = ["reference"]) {
      const result = run();
      const { files } = await runSuite(readSuite({ folder: out, model: result.model }), engines);
      const failed = files.flatMap(({ cases }) => cases.filter(({ passed }) => !passed));
      expect(failed.map(({ name, actual }) => ({ name, actual }))).toEqual([]);
      return result;
    },
  };
}

export function tuple(user: string, relation: string, object: string, condition?: object) {
  return { user, relation, object, condition };
}
