import { join } from "node:path";
import { test } from "vitest";
import { folderWith } from "../support/engines.js";
import { expectOneWinner, expectToSurviveKills, serve } from "./store-processes.js";

const fresh = () => join(folderWith({}), "facts.db");

test("of 50 sets with one etag, across two servers on one file, exactly one wins", async () => {
  const db = fresh();
  await expectOneWinner(await Promise.all([serve(db), serve(db)]));
});

test("after kill -9, every acknowledged write is there and no policy is half set", () => expectToSurviveKills(fresh()));
