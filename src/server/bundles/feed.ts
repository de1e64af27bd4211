import { type CustomRole, type CustomRoles, documentOf } from "../../model/custom-roles.js";
import { isTrace } from "../../model/deletions.js";
import type { FactCondition } from "../../model/fact-conditions.js";
import { type Fact, type ParsedFact, spellFact } from "../../model/facts.js";
import { CUSTOM_ROLES } from "../../model/layout.js";
import { factsIn } from "../../runtime/fact-index.js";
import type { FeedPage } from "../../runtime/following/page.js";
import { shortened } from "../store/conditions.js";
import { factKey } from "../store/delta.js";
import type { Touched } from "../store/state.js";
import { factsAsOfNow } from "./facts-as-of-now.js";
import type { Journal } from "./journal.js";
import { perState } from "./per-state.js";

type Named = Map<string, FactCondition>;

/**
 * The pages of `/v1/changes` in one format, as JSON. Format 2 is all that the store holds, whatever this server's build
 * makes of it. A reader of format 1 knows no shared condition and refuses a role that it does not permit.
 */
export class Feed {
  readonly #snapshot: () => Promise<Uint8Array[]>;

  /** `suffix` ends each cursor, and stands for all that shapes a page besides the facts. `build` stands for the Rego. */
  constructor(
    private readonly journal: Journal,
    private readonly format: 1 | 2,
    private readonly suffix: string,
    private readonly build: string,
  ) {
    this.#snapshot = perState(journal, () => this.#writeSnapshot());
  }

  get cursor(): string {
    return this.journal.tag + this.suffix;
  }

  async after(cursor: string, provedAfterMs: number): Promise<Uint8Array[]> {
    const { format, journal, suffix, build } = this;
    const { revision, catalog } = journal.replica;
    const head: FeedPage = { format, policy: catalog.model.name, build, cursor: this.cursor, revision, provedAfterMs };
    if (cursor === this.cursor) return [Buffer.from(JSON.stringify(head))];
    const step = cursor.endsWith(suffix) && journal.since(cursor.slice(0, cursor.length - suffix.length));
    if (!step) return [Buffer.from(`${JSON.stringify(head).slice(0, -1)},`), ...(await this.#snapshot())];
    const named: Named = new Map();
    const change = this.#change(step.touched, named);
    const shared = format === 2 && { conditions: Object.fromEntries(named), released: step.released };
    return [Buffer.from(JSON.stringify({ ...head, change, ...shared }))];
  }

  /** A write removes first, and a removal with no condition takes them all, so this is right whatever came between. */
  #change(touched: readonly Touched[], named: Named): FeedPage["change"] {
    const { index } = this.journal.replica.state;
    const [remove, add]: [ParsedFact[], ParsedFact[]] = [[], []];
    const roles: [string, CustomRole | undefined][] = [];
    for (const { cell, before } of touched) {
      if (cell[0] === CUSTOM_ROLES.table) {
        roles.push([cell[1].slice(CUSTOM_ROLES.prefix.length), index.read(cell) as CustomRole | undefined]);
        continue;
      }
      const [then, now] = [factsIn(cell, before), factsIn(cell, index.read(cell))];
      const [had, has] = [new Set(then.map(factKey)), new Set(now.map(factKey))];
      const emptied = new Map(then.filter((fact) => !has.has(factKey(fact))).map((fact) => [fact.relation, fact]));
      for (const fact of emptied.values()) remove.push({ ...fact, condition: undefined });
      for (const fact of now) if (emptied.has(fact.relation) || !had.has(factKey(fact))) add.push(fact);
    }
    return { remove: remove.map(spellFact), add: this.#spell(add, named), roles: this.#documents(roles) };
  }

  /** All of a page after its head. */
  async #writeSnapshot(): Promise<Uint8Array[]> {
    const { replica } = this.journal;
    const roles = this.#documents(replica.state.roles());
    const named: Named = new Map();
    const slices: Uint8Array[] = [];
    await factsAsOfNow(replica, (facts) => {
      const text = JSON.stringify(this.#spell(facts, named)).slice(1, -1);
      if (text !== "") slices.push(Buffer.from(slices.length === 0 ? text : `,${text}`));
    });
    const given = JSON.stringify(Object.fromEntries(Object.entries(roles).filter(([, role]) => role)));
    const shared = this.format === 2 ? `,"conditions":${JSON.stringify(Object.fromEntries(named))}` : "";
    return [Buffer.from('"snapshot":{"facts":['), ...slices, Buffer.from(`],"roles":${given}}${shared}}`)];
  }

  #spell(facts: readonly ParsedFact[], named: Named): Fact[] {
    if (this.format === 2) return facts.map((fact) => spellFact(shortened(fact, named)));
    return facts.filter((fact) => !isTrace(fact)).map(spellFact);
  }

  #documents(roles: readonly [string, CustomRole | undefined][]): CustomRoles {
    const isSent = (role: CustomRole): boolean => this.format === 2 || role.stray === undefined;
    return Object.fromEntries(roles.map(([name, role]) => [name, role && isSent(role) ? documentOf(role) : null]));
  }
}
