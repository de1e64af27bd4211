import type { Catalog } from "../../model/catalog.js";
import { type CustomRole, readCustomRoles } from "../../model/custom-roles.js";
import { forbiddenBy, type ParsedFact, type Subject } from "../../model/facts.js";
import { problemText } from "../../model/problem.js";
import type { ParsedChange } from "../../runtime/fact-index.js";
import { type Delta, factKey, type ResourceRecord } from "./delta.js";

const WARNINGS_SHOWN = 10;

function holderKey({ type, id, relation }: Subject): string {
  return JSON.stringify([type, id, relation]);
}

export function nameOf({ type, id }: Subject): string | undefined {
  return id === undefined ? undefined : `${type}:${id}`;
}

/** All that the store holds, in memory. What the Model does not permit is dormant: kept, but granting nothing. */
export class State {
  readonly resources = new Map<string, ResourceRecord>();
  /** The roles in force. */
  readonly roles = new Map<string, CustomRole>();
  /** By name, with the reason. */
  readonly dormantRoles = new Map<string, string>();
  /** By resource, then holder. */
  readonly #facts = new Map<string, Map<string, ParsedFact[]>>();
  readonly #naming = new Map<string, Set<ParsedFact>>();
  readonly #dormant = new Set<ParsedFact>();
  #size = 0;

  constructor(readonly catalog: Catalog) {}

  /** Of the facts in force. */
  get factCount(): number {
    return this.#size - this.#dormant.size;
  }

  /** For a fact that this state gave out. */
  readonly inForce = (fact: ParsedFact): boolean => !this.#dormant.has(fact);

  all(): ParsedFact[] {
    return [...this.#facts.keys()].flatMap((resource) => this.on(resource));
  }

  on(resource: string): ParsedFact[] {
    return [...(this.#facts.get(resource)?.values() ?? [])].flat();
  }

  naming(name: string): ParsedFact[] {
    return [...(this.#naming.get(name) ?? [])];
  }

  /** The facts with the same holder and resource. */
  beside({ resource, subject }: ParsedFact): readonly ParsedFact[] {
    return this.#facts.get(resource)?.get(holderKey(subject)) ?? [];
  }

  find(fact: ParsedFact): ParsedFact | undefined {
    return this.beside(fact).find((other) => other.relation === fact.relation && factKey(other) === factKey(fact));
  }

  /** The write that takes an authorizer across a delta which has not been applied here yet. */
  changeFor(delta: Delta): ParsedChange {
    const remove = new Set(delta.remove.flatMap((fact) => this.find(fact) ?? []).filter(this.inForce));
    // An authorizer that removes a plain grant drops its conditional forms too, so those that stay are given again.
    const kept = [...remove]
      .filter((fact) => !fact.condition)
      .flatMap((fact) => this.beside(fact).filter((other) => other.relation === fact.relation))
      .filter((fact) => !remove.has(fact) && this.inForce(fact));
    const roles = new Map<string, CustomRole | null>();
    for (const [name, role] of delta.roles) {
      if (role && !this.#roleProblem(name, role)) roles.set(name, role);
      else if (this.roles.has(name)) roles.set(name, null);
    }
    const added = delta.add.filter((fact) => !forbiddenBy(this.catalog, fact));
    return { add: [...kept, ...added], remove: [...remove], roles };
  }

  apply(delta: Delta): void {
    for (const fact of delta.remove) this.#remove(fact);
    for (const fact of delta.add) this.#add(fact);
    for (const name of delta.deleted) this.resources.delete(name);
    for (const record of delta.resources) this.resources.set(record.name, record);
    for (const [name, role] of delta.roles) {
      this.roles.delete(name);
      this.dormantRoles.delete(name);
      const problem = role && this.#roleProblem(name, role);
      if (problem) this.dormantRoles.set(name, problem);
      else if (role) this.roles.set(name, role);
    }
  }

  warnings(): string[] {
    const facts = [...this.#dormant].slice(0, WARNINGS_SHOWN).map((fact) => {
      const { subject, relation, resource } = fact;
      const holder = (nameOf(subject) ?? `${subject.type}:*`) + (subject.relation ? `#${subject.relation}` : "");
      const text = JSON.stringify({ subject: holder, relation, resource });
      return `The stored fact ${text} grants nothing: ${forbiddenBy(this.catalog, fact)!.message}`;
    });
    const more = this.#dormant.size - facts.length;
    return [
      ...facts,
      ...(more > 0 ? [`Stored facts that also grant nothing: ${more} more.`] : []),
      ...[...this.dormantRoles].map(([name, why]) => `The stored role ${JSON.stringify(name)} grants nothing: ${why}`),
    ];
  }

  #roleProblem(name: string, role: CustomRole): string | undefined {
    const [problem] = readCustomRoles(this.catalog.model, { [name]: role }).problems;
    return problem && problemText({ ...problem, path: [] });
  }

  #add(fact: ParsedFact): void {
    const holders = this.#facts.get(fact.resource) ?? new Map<string, ParsedFact[]>();
    const key = holderKey(fact.subject);
    this.#facts.set(fact.resource, holders.set(key, [...(holders.get(key) ?? []), fact]));
    const name = nameOf(fact.subject);
    if (name) this.#naming.set(name, (this.#naming.get(name) ?? new Set<ParsedFact>()).add(fact));
    if (forbiddenBy(this.catalog, fact)) this.#dormant.add(fact);
    this.#size++;
  }

  #remove(given: ParsedFact): void {
    const fact = this.find(given);
    if (!fact) return;
    const holders = this.#facts.get(fact.resource)!;
    const rest = this.beside(fact).filter((other) => other !== fact);
    if (rest.length > 0) holders.set(holderKey(fact.subject), rest);
    else holders.delete(holderKey(fact.subject));
    if (holders.size === 0) this.#facts.delete(fact.resource);
    const name = nameOf(fact.subject);
    if (name && this.#naming.get(name)!.delete(fact) && this.#naming.get(name)!.size === 0) this.#naming.delete(name);
    this.#dormant.delete(fact);
    this.#size--;
  }
}
