import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadPolicy } from "@open-policy-agent/opa-wasm";
import { unpack } from "../../src/build/archive.js";
import { runOpa } from "../../src/opa/run.js";
import type { Contender } from "../measure.js";
import { ENGINES } from "../workloads/workload.js";

/** `rules` must define `allow`. It is asked through opa-wasm's own `setData` and `evaluate`. */
export async function handWrittenRego<Request>(rules: string, data: () => object): Promise<Contender<Request>> {
  const cwd = mkdtempSync(join(tmpdir(), "rolesmith-bench-"));
  writeFileSync(join(cwd, "peer.rego"), `package peer\n\ndefault allow := false\n${rules}`);
  await runOpa(["build", "--target", "wasm", "-e", "peer/allow", "peer.rego"], { cwd });
  const wasm = unpack(readFileSync(join(cwd, "bundle.tar.gz"))).get("policy.wasm")!;
  rmSync(cwd, { recursive: true });
  return {
    name: ENGINES.rego,
    async prepare() {
      const text = new TextEncoder().encode(JSON.stringify(data()));
      // Sized first, since growing page by page makes a large load ten times slower.
      const policy = await loadPolicy(wasm, { initial: 16 + Math.ceil((text.length * 12) / 65_536) });
      policy.setData(text.buffer);
      return { ask: (request) => policy.evaluate(request)[0].result, wasmBytes: policy.dataHeapPtr };
    },
  };
}
