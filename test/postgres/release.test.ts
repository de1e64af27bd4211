import { readFileSync } from "node:fs";
import { test } from "vitest";
import { frozen, frozenJson } from "../release/frozen.js";
import { expectToOpenWhole } from "../release/store.js";
import { fresh, sql } from "./support.js";

test("the release's PostgreSQL store opens whole, and takes writes", async () => {
  const db = await fresh();
  // Lines that start with a backslash are for psql, and the settings are those of one version of PostgreSQL.
  await sql(db, readFileSync(frozen("store.sql"), "utf8").replace(/^(\\|SET ).*$/gm, ""));
  await expectToOpenWhole(db, frozenJson("etags.json").postgres);
});
