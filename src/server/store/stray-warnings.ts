import { documentOf, readCustomRoles } from "../../model/custom-roles.js";
import { forbiddenBy, type ParsedFact, spellFact } from "../../model/facts.js";
import { problemText } from "../../model/problem.js";
import { isTrace } from "../../model/deletions.js";
import type { State } from "./state.js";

const FACTS_SHOWN = 10;

/** Tells the operator of the stored facts and roles that this build does not permit. */
export class StrayWarnings {
  readonly #facts: string[] = [];
  #more = 0;

  constructor(private readonly state: State) {}

  add(strays: readonly ParsedFact[]): this {
    for (const fact of strays.filter((stray) => !isTrace(stray))) {
      if (this.#facts.length === FACTS_SHOWN) this.#more++;
      else this.#facts.push(this.#describe(fact));
    }
    return this;
  }

  texts(roleNames: readonly string[]): string[] {
    const roles = roleNames.flatMap((name) => {
      const role = this.state.role(name);
      if (role?.stray === undefined) return [];
      const [problem] = readCustomRoles(this.state.catalog.model, { [name]: documentOf(role) }).problems;
      const effect = role.includedPermissions ? "grants only the keys that this build has" : "grants nothing";
      return `The stored role ${JSON.stringify(name)} ${effect}: ${problemText({ ...problem!, path: [] })}`;
    });
    const more = this.#more > 0 ? [`Stored facts that also grant nothing: ${this.#more} more.`] : [];
    return [...this.#facts, ...more, ...roles];
  }

  #describe(fact: ParsedFact): string {
    const text = JSON.stringify({ ...spellFact(fact), condition: undefined });
    const reason = forbiddenBy(this.state.catalog, fact)?.message;
    return `The stored fact ${text} grants nothing: ${reason} It still counts as a ban.`;
  }
}
