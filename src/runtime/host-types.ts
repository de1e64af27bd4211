/** What the runtime's types name of their host, for a project that has neither the DOM's types nor Node's. */

/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-empty-object-type -- These merge with the host's own. */
declare global {
  namespace WebAssembly {
    interface Module {}
    interface Memory {}
  }
}

export type Fetch = typeof globalThis extends { fetch: infer Own }
  ? Own
  : (url: string, init: never) => Promise<unknown>;
