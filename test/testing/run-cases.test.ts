import { expect, test, vi } from "vitest";
import type { Case, CaseFile } from "../../src/testing/case.js";
import { type Engine, ENGINE_NAMES } from "../../src/testing/engine.js";
import { referenceEngine, withEngines } from "../../src/testing/engines.js";
import { runCases } from "../../src/testing/run-cases.js";
import { documents } from "./support.js";

const request = { subject: "user:ana", permission: "edit", resource: "doc:1" };
const grant = { subject: "user:ana", relation: "editor", resource: "doc:1" };
const expecting = (expected: boolean, extras = {}): Case => ({
  name: "ana edits",
  question: { kind: "check", request: { ...request, ...extras } },
  expected,
});
const denied: CaseFile = { path: "denied.cases.yaml", facts: [], cases: [expecting(false)] };

test("one engine's wrong answer fails the case, and each answer is kept", async () => {
  const lenient: Engine = { ...referenceEngine(documents), name: "wasm", check: () => true };
  const { cases } = await runCases(denied, [lenient, referenceEngine(documents)]);
  expect(cases).toMatchObject([{ passed: false, actual: { wasm: { value: true }, reference: { value: false } } }]);
});

test.each(["replace", "check"])("an engine that fails in %s does not pass for a deny", async (method) => {
  const broken = { ...referenceEngine(documents), [method]: () => Promise.reject(new Error("down")) };
  const { cases } = await runCases(denied, [broken]);
  expect(cases).toMatchObject([{ passed: false, actual: { reference: { error: "down" } } }]);
});

test("on every engine, a file's facts and a request's facts reach no further", async () => {
  const files: CaseFile[] = [
    { ...denied, facts: [grant], cases: [expecting(true)] },
    { ...denied, cases: [expecting(false), expecting(true, { facts: [grant] }), expecting(false)] },
  ];
  await withEngines(documents, ENGINE_NAMES, async (engines) => {
    for (const file of files) {
      const { cases } = await runCases(file, engines);
      const answers = file.cases.map(({ expected: value }) => ({ value }));
      expect(cases.map(({ actual }) => actual)).toEqual(
        answers.map((all) => ({ wasm: all, sidecar: all, reference: all })),
      );
    }
  });
});

test("the sidecar is stopped when the work throws", async () => {
  let sidecar: Engine | undefined;
  const work = withEngines(documents, ["sidecar"], async ([engine]) => {
    sidecar = engine;
    await engine!.replace([grant]);
    expect(await engine!.check(request)).toBe(true);
    throw new Error("gave up");
  });
  await expect(work).rejects.toThrow("gave up");
  await expect(sidecar!.check(request)).rejects.toThrow();
});

test("a sidecar's answer still counts when this process was busy for half a minute", async () => {
  await withEngines(documents, ["sidecar"], async ([sidecar]) => {
    await sidecar!.replace([grant]);
    vi.useFakeTimers({ toFake: ["setTimeout"] });
    const answer = sidecar!.check(request);
    vi.advanceTimersByTime(30_000);
    vi.useRealTimers();
    expect(await answer).toBe(true);
  });
});
