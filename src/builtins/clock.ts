import { defined, type Entry } from "./entry.js";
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
    rego: {
      ...defined("milliseconds(nanoseconds) := floor(nanoseconds / 1000000)"),
      write: ({ call }) => call("js.milliseconds", call("time.now_ns")),
    },
    shortcuts: [],
  },
} satisfies Record<string, Entry>;
