import { test } from "vitest";
import { compile } from "../../src/build/compile.js";
import { sidecarFor } from "../support/engines.js";
import { randomModel } from "../support/random-model.js";
import { Random } from "../support/random.js";
import { workOf } from "./work.js";
test("x", async () => {
  let out = "";
  for (let seed = 1; seed <= 16; seed++) {
    const b = await compile(randomModel(new Random(seed), `random-${seed}`));
    const { url, stop } = await sidecarFor([b]);
    for (const d of [12, 48]) {
      const t = Date.now();
      const w = await workOf(b, seed, d, url);
      out += `${seed} ${d} ${Math.round(w.checkBytes)} ${Math.round(w.listBytes)} ${Math.round(w.steps)} wrong ${w.wrong.length} ${Date.now() - t}ms\n`;
    }
    await stop();
  }
  console.log(out);
}, 500000);
