// Test files share their modules, but vitest runs this one again for each.
import { afterAll } from "vitest";
import { cleanUps } from "./clean-up.js";

afterAll(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});
