import { describe, expect, test } from "vitest";
import { failure, NO_ANSWER, verdictOf } from "./compare/answers.js";
import { type Bench, compare } from "./compare/batch.js";
import { compilerAt } from "./compare/compiler.js";
import { textOf } from "./compare/inputs.js";
import { faultIn } from "./compare/judge.js";
import { sourceOf } from "./generate/program.js";
import { PRODUCTION_NAMES } from "./productions/index.js";
import { trialAt } from "./run.js";
import { shrink } from "./shrink.js";

const compiler = await compilerAt();
const trialWith = (production: string) => trialAt(compiler, 1, PRODUCTION_NAMES.indexOf(production));

test("a wrong engine is caught, and the program shrinks to what it gets wrong", async () => {
  const bench: Bench = {
    compiler,
    tamper: (engines, trials) => ({
      ...engines,
      wasm: async (question) => {
        const answer = await engines.wasm!(question);
        const isAffected = sourceOf(trials.get(question.name)!.program).includes(".trimEnd(");
        return isAffected && answer !== NO_ANSWER ? '"wrong"' : answer;
      },
    }),
  };
  const [affected, sound] = [await trialWith("trimEnd"), await trialWith("add")];
  const results = await compare(bench, [affected, sound]);
  expect(results.get(sound)!.differences).toEqual([]);
  const [difference] = results.get(affected)!.differences;
  expect(difference!.fault).toBe("a wrong answer from wasm");

  const shrunk = await shrink(bench, { program: affected.program, difference: difference! });
  const smallest = /^export const tested = rule\(.{0,45} => .{1,8}\.trimEnd\(\)\);$/;
  expect(sourceOf(affected.program)).not.toMatch(smallest);
  expect(sourceOf(shrunk.program)).toMatch(smallest);
  expect(textOf(shrunk.difference.input!).length).toBeLessThan(15);
});

test("a program that cannot be built is picked out of its batch", async () => {
  const compile: typeof compiler.compile = async (model) => {
    if (JSON.stringify(model).includes('"trimEnd"')) throw new Error("rego_type_error");
    return compiler.compile(model);
  };
  const trials = [await trialWith("trimEnd"), await trialWith("add")];
  const results = await compare({ compiler: { ...compiler, compile } }, trials);
  expect(trials.map((trial) => results.get(trial)!.differences.map(({ fault }) => fault))).toEqual([
    ["a failed build: rego_type_error"],
    [],
  ]);
});

describe("the verdict on one input", () => {
  const all = (answer: string) => ({ reference: answer, wasm: answer, sidecar: answer });
  const agreed = { isWellTyped: true, mayLie: false, expected: "1", answers: all("1") };
  const silent = { answers: all(NO_ANSWER) };
  const [overflow, mistyped] = ["Unanswerable", "Mistyped"].map((name) => ({ name, message: "" }));
  const thrown = { name: "Unanswerable", message: "A required value is missing." };
  const unread = { isWellTyped: false, mayPass: true };

  test.each([
    ["the function's answer", {}, undefined],
    ["no answer, for a reason", { ...silent, reason: overflow }, undefined],
    ["no answer where the function throws", { ...silent, expected: NO_ANSWER }, undefined],
    ["no answer to ill-typed input", { ...silent, isWellTyped: false }, undefined],
    ["a mistyped value where types lie", { ...silent, reason: mistyped, mayLie: true }, undefined],
    ["a mistyped value where they do not", { ...silent, reason: mistyped }, /called mistyped/],
    ["a throw that the function does not reach", { ...silent, reason: thrown }, /does not reach/],
    ["such a throw among an object's keys", { ...silent, reason: thrown, mayFailAlone: true }, undefined],
    ["an answer despite an unread Date that is ill-typed", unread, undefined],
    ["a wrong answer despite one", { ...unread, answers: all("2") }, /wrong answer/],
    ["an answer from some despite one", { ...unread, answers: { ...all("1"), wasm: NO_ANSWER } }, /wasm alone/],
    ["no answer for no reason", silent, /no reason/],
    ["one wrong answer from all", { answers: all("2") }, /wrong answer from reference, wasm, sidecar/],
    ["no answer from one", { answers: { ...all("1"), sidecar: NO_ANSWER } }, /from sidecar alone/],
    ["an answer where the function throws", { expected: NO_ANSWER }, /where the function has none/],
    ["an answer to ill-typed input", { isWellTyped: false }, /ill-typed/],
    ["an engine's error", { answers: { ...all("1"), wasm: failure("trap") } }, /error from wasm/],
    ["a condition that holds and does not", { answers: all(verdictOf(true, true)) }, /error/],
  ])("%s", (_, changes, fault) => {
    expect(faultIn({ ...agreed, ...changes })).toEqual(fault && expect.stringMatching(fault));
  });
});

test("numbers are respelt for the sidecar, and text is left alone", () => {
  expect(textOf({ value: [1, 2, 3, 0, "4", 0.5, 1e21, -6, 7, 8], spelling: 0 })).toBe(
    '[1e0,2.0,3,-0,"4",0.5,1e+21,-6e0,7.0,8]',
  );
  expect(textOf({ value: { 1: 12 }, spelling: 3 })).toBe('{"1":120e-1}');
});
