import { SITE } from "../dsl/site.js";

/**
 * Runs a policy with each site cut down to its first frame in a file whose name has `prefix`, on the line where a full
 * trace has it. A large policy makes 100,000 sites, and to spell their traces out takes longer than all else.
 */
export function withShortSites<Result>(prefix: string, run: () => Result): Result {
  const usual = Error.prepareStackTrace;
  Error.prepareStackTrace = (thrown, frames): unknown => {
    if (thrown.message !== SITE)
      return usual ? usual(thrown, frames) : [thrown, ...frames].map(String).join("\n    at ");
    const depth = frames.findIndex((frame) => frame.getFileName()?.startsWith(prefix));
    const frame = frames[depth];
    return frame
      ? `${"\n".repeat(depth + 1)}${frame.getFileName()}:${frame.getLineNumber()}:${frame.getColumnNumber()}`
      : "";
  };
  try {
    return run();
  } finally {
    Error.prepareStackTrace = usual;
  }
}
