/**
 * What code can observe of a value: all of it, or else its kind, a scalar's value, and these parts. A null key stands for
 * every key or position. `counted` says that the code can tell a key that holds undefined from none.
 */
export type Reads = true | readonly (readonly [key: string | null, reads: Reads, counted?: true])[];

/** The ways in which one part is observed. None means that the code cannot tell whether it is there. */
export function readsAt(all: readonly Reads[], key: string | null): Reads[] {
  return all.flatMap<Reads>((reads) =>
    reads === true ? reads : reads.filter(([read]) => read === key || read === null).map(([, inner]) => inner),
  );
}

/** The keys that the code names. */
export function keysRead(all: readonly Reads[]): string[] {
  return all.flatMap((reads) => (reads === true ? [] : reads.flatMap(([key]) => key ?? [])));
}
