import type { Journal } from "./journal.js";

/** Makes something once for each state of the facts, when it is first asked for. A failure is not kept. */
export function perState<Made>(journal: Journal, make: () => Promise<Made>): () => Promise<Made> {
  let latest: { tag: string; made: Promise<Made> } | undefined;
  return () => {
    if (latest?.tag !== journal.tag) {
      latest = { tag: journal.tag, made: make() };
      latest.made.catch(() => (latest = undefined));
    }
    return latest.made;
  };
}
