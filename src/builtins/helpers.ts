import { duration, inRange, instant, lowerAscii, Mistyped } from "../model/helpers/helpers.js";
import { matches } from "../model/helpers/wildcards.js";
import { type StatementRequest, statementsAllow } from "../model/statements.js";
import { admits, OBJECT, TEXT, TEXT_LIST } from "./domains.js";
import { calling, type Entry } from "./entry.js";
import { A_BOOLEAN, A_NUMBER, A_TEXT, type Possible } from "./possible.js";

/** It has no answer for text that it cannot read. */
function reader(name: string, js: (...texts: string[]) => unknown, result: Possible, callee: string): Entry {
  return {
    spelt: [`rolesmith.${name}`],
    js,
    takes: Array.from({ length: js.length }, () => TEXT),
    reads: [],
    fails: true,
    gives: () => result,
    rego: calling(callee),
    shortcuts: [],
  };
}

/** The functions that authors import. Their Rego is a library, which the input's checks and CEL use too. */
export const HELPERS = {
  matches: reader("matches", matches, A_BOOLEAN, "helpers.matches"),
  instant: reader("instant", instant, A_NUMBER, "helpers.instant"),
  duration: reader("duration", duration, A_NUMBER, "helpers.duration"),
  inRange: reader("inRange", inRange, A_BOOLEAN, "helpers.in_range"),
  lowerAscii: {
    spelt: ["rolesmith.lowerAscii"],
    js: lowerAscii,
    takes: [TEXT],
    reads: [],
    fails: false,
    gives: () => A_TEXT,
    rego: calling("helpers.lower_ascii"),
    shortcuts: [],
  },
  allows: {
    spelt: ["rolesmith.allows"],
    js(request: StatementRequest) {
      if (!admits(TEXT_LIST, [request.action, request.resource]) || !admits(TEXT_LIST, request.roles ?? []))
        throw new Mistyped("An action, a resource or a role was not text.");
      return statementsAllow(request, this.statements);
    },
    takes: [OBJECT],
    reads: ["statements"],
    fails: true,
    gives: () => A_BOOLEAN,
    rego: calling("statements.allows"),
    shortcuts: [],
  },
} satisfies Record<string, Entry>;
