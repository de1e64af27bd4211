import { calling, type Entry } from "./entry.js";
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
    rego: calling("request.now"),
    shortcuts: [],
  },
} satisfies Record<string, Entry>;
