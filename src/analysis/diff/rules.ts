import type { RuleDef } from "../../model/code.js";
import { canonicalJson } from "../../model/json.js";
import type { Json, Model } from "../../model/model.js";
import { Reference } from "../../reference/index.js";
import { Sampler } from "../../samples/sampler.js";
import { shrink } from "../../samples/shrink.js";
import { fingerprint } from "../logic/fingerprints.js";
import { type Change, changeOf, declaredIn, type Finding } from "./change.js";

const SAMPLES = 4000;

/** A rule is the same only if its code is. Otherwise inputs are tried, which can show a change and never rule one out. */
export function diffRules(before: Model, after: Model): Change[] {
  const names = new Set([before, after].flatMap(({ rules = [] }) => rules.map(({ name }) => name)));
  return [...names].map((name) => {
    const [oldRule, newRule] = [before, after].map(({ rules }) => rules?.find((rule) => rule.name === name));
    const head = { kind: "rule", name, declared: declaredIn(oldRule, newRule) } as const;
    if (oldRule && newRule && fingerprint(before, oldRule) === fingerprint(after, newRule))
      return changeOf(head, "impossible", "impossible");

    const versions = [
      { model: before, rule: oldRule },
      { model: after, rule: newRule },
    ].filter((version): version is { model: Model; rule: RuleDef } => version.rule !== undefined);
    const isBoolean = versions.every(
      ({ model, rule }) => model.functions!.find((candidate) => candidate.name === rule.function)!.boolean,
    );
    const references = [before, after].map((model) => new Reference(model, []));
    const answers = (input: Json, now?: string): [Json, Json] =>
      references.map((reference) => reference.rule(name, input, now) ?? (isBoolean ? false : null)) as [Json, Json];
    const search = (shows: (answers: [Json, Json]) => boolean): Finding => {
      const sampler = new Sampler(
        [before, after],
        versions.map(({ rule }) => rule.function),
      );
      for (let attempt = 0; attempt < SAMPLES; attempt++) {
        const { model, rule } = versions[attempt % versions.length]!;
        sampler.next(attempt % 2 ? model.statements?.actions : []);
        const sample = sampler.value(model, rule.input);
        const now = versions.some((version) => version.rule.clock) ? sampler.now() : undefined;
        if (!shows(answers(sample, now))) continue;
        const input = shrink(sample, (smaller) => shows(answers(smaller, now)));
        const [oldAnswer, newAnswer] = answers(input, now);
        return { rule: name, input, ...(now && { now }), before: oldAnswer, after: newAnswer };
      }
      return "undecided";
    };
    if (isBoolean)
      return changeOf(
        head,
        newRule ? search(([old, now]) => !old && now === true) : "impossible",
        oldRule ? search(([old, now]) => old === true && !now) : "impossible",
      );
    const change = changeOf(
      head,
      search(([old, now]) => canonicalJson(old) !== canonicalJson(now)),
      "undecided",
    );
    return change.status === "wider" ? { ...change, status: "different" } : change;
  });
}
