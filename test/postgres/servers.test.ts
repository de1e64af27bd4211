import { test } from "vitest";
import { expectOneWinner, expectToSurviveKills, serve } from "../server/store-processes.js";
import { fresh } from "./support.js";

test("of 50 sets with one etag, across two servers, exactly one wins", async () => {
  const db = await fresh();
  await expectOneWinner(await Promise.all([serve(db), serve(db)]));
});

test("after kill -9, every acknowledged write is there and no policy is half set", async () => {
  await expectToSurviveKills(await fresh());
});
