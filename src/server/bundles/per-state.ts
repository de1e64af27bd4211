import type { Journal } from "./journal.js";

/** Long enough for a whole fleet to come for it. It may be as large as the facts. */
const KEPT_MS = 10_000;

/** Makes something once for each state of the facts, when it is first asked for. A failure is not kept. */
export function perState<Made>(journal: Journal, make: () => Promise<Made>): () => Promise<Made> {
  let latest: { tag: string; made: Promise<Made> } | undefined;
  return () => {
    if (latest?.tag === journal.tag) return latest.made;
    const { tag } = journal;
    const forget = (): void => void (latest?.tag === tag && (latest = undefined));
    latest = { tag, made: make() };
    latest.made.then(() => setTimeout(forget, KEPT_MS).unref(), forget);
    return latest.made;
  };
}
