import { LEASE, POLICY_NAME } from "../followed.js";
import type { Authorizer } from "../types.js";
import { PageConditions } from "./page.js";
import type { Delivery, Sink } from "./sink.js";

/** An authorizer in this process. */
export class LocalSink implements Sink {
  readonly isRemote = false;
  #cursor = "";

  constructor(private readonly authorizer: Authorizer & { [LEASE]?: () => boolean; [POLICY_NAME]?: string }) {}

  get policy(): string | undefined {
    return this.authorizer[POLICY_NAME];
  }

  async cursor(): Promise<string> {
    return this.#cursor;
  }

  async apply({ page, expires, onRejected }: Delivery): Promise<"applied"> {
    const { authorizer } = this;
    const { snapshot, change } = page;
    const conditions = new PageConditions(page);
    const lease = expires === undefined ? undefined : leaseUntil(expires);
    if (snapshot) authorizer.replace(conditions.resolve(snapshot.facts), { roles: snapshot.roles, onRejected });
    if (change) authorizer.write({ ...change, add: conditions.resolve(change.add) }, { onRejected });
    if (LEASE in authorizer) authorizer[LEASE] = lease;
    this.#cursor = page.cursor;
    return "applied";
  }
}

/** The wall clock can be set back, and the other stands still while the machine sleeps, so both must agree. */
function leaseUntil(expires: number): () => boolean {
  const steady = performance.now() + expires - Date.now();
  return () => Date.now() <= expires && performance.now() <= steady;
}
