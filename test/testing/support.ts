import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import type { Expr, Holder, Model, Relation } from "../../src/model/model.js";

/** A folder with these files, removed when the test ends. */
export function folderWith(files: Record<string, string> = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "rolesmith-folder-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export const user: Holder = { type: "user" };
export const held = (name: string): Expr => ({ kind: "relation", name });
export const through = (link: string, name: string): Expr => ({ kind: "through", link, name });
export const anyOf = (...terms: Expr[]): Expr => ({ kind: "anyOf", terms });
export const allOf = (...terms: Expr[]): Expr => ({ kind: "allOf", terms });
export const permission = (name: string, expr: Expr): Relation => ({ kind: "permission", name, expr });
export const link = (name: string, type: string): Relation => ({ kind: "link", name, holders: [{ type }] });

export function role(name: string, holders: Holder[] = [user], includes: string[] = []): Relation {
  return { kind: "role", name, holders, includes: includes.map((included) => ({ name: included })) };
}

export function modelOf(types: Record<string, Relation[]>): Model {
  const declared = Object.entries({ user: [], ...types }).map(([name, relations]) => ({ name, relations }));
  return { format: 1, name: "sample", types: declared };
}

export const documents = modelOf({
  doc: [role("editor", [user], ["viewer"]), role("viewer"), permission("edit", held("editor"))],
});
