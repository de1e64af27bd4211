import type { RuleDef } from "../model/code.js";
import type { Json, Model } from "../model/model.js";
import { type Authorizer, RolesmithError } from "../runtime/index.js";
import { USUAL_TIME } from "../samples/pools.js";
import { Sampler } from "../samples/sampler.js";
import { shrink } from "../samples/shrink.js";
import { textsIn } from "../samples/vocabulary.js";

const SAMPLES = 200;

/** A small input that the rule answers, with a yes if one is found, and in the policy's own words where it can be. */
export function ruleExample(model: Model, rule: RuleDef, authorizer: Authorizer): Json {
  const merit = (input: Json): number => {
    try {
      const result = authorizer.rules[rule.name]!(input, { now: USUAL_TIME });
      return result === false || result === null || (Array.isArray(result) && result.length === 0) ? 1 : 2;
    } catch (thrown) {
      if (thrown instanceof RolesmithError) return 0;
      throw thrown;
    }
  };
  const request = statementRequests(model).find((input) => merit(input) === 2);
  if (request) return request;

  const sampler = new Sampler([model], [rule.function]);
  const source = JSON.stringify([model.functions, model.constants, model.schemas, rule.input]);
  const samples = Array.from({ length: SAMPLES }, () => {
    sampler.next();
    const input = sampler.value(model, rule.input);
    const texts = textsIn(input);
    const odd = texts.filter((text) => text.length < 3 || !source.includes(JSON.stringify(text))).length;
    return { input, merit: merit(input), odd, variety: new Set(texts).size };
  });
  const best = samples.sort((a, b) => b.merit - a.merit || a.odd - b.odd || b.variety - a.variety)[0]!;
  return best.merit === 2 ? shrink(best.input, (smaller) => merit(smaller) === 2) : best.input;
}

function statementRequests({ statements }: Model): Json[] {
  if (!statements) return [];
  const resource = statements.resources[0]?.replace(/\{[^}]*\}/g, "main") ?? "main";
  const action = statements.actions[1] ?? statements.actions[0] ?? "read";
  return statements.roles.toReversed().map(({ name }) => ({ roles: [name], action, resource }));
}
