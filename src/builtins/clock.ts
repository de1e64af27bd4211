import type { Entry } from "./entry.js";
import { A_NUMBER } from "./possible.js";

export const CLOCK = {
  /** The request's time, in milliseconds since 1970. */
  now: {
    spelt: ["Date.now"],
    js() {
      return this.now;
    },
    takes: [],
    reads: ["now"],
    fails: false,
    gives: () => A_NUMBER,
    // A built-in can only write a call, and Rego has none without an argument.
    rego: {
      source: 'time_in("ms") := request.now',
      write: ({ call, literal }) => call("js.time_in", literal("ms")),
    },
    shortcuts: [],
  },
} satisfies Record<string, Entry>;
