import type { PolicyOptions } from "../dsl/policy.js";
import { STATEMENTS } from "../dsl/statements.js";
import type { CustomRole } from "../model/custom-roles.js";

type Body = (input: never) => unknown;

/** A policy's rules and conditions as their author wrote them, with nothing of the compiler in between. */
export class AuthoredFunctions {
  constructor(
    private readonly options: PolicyOptions,
    private readonly conditions: ReadonlyMap<string, Body>,
  ) {}

  /** For the length of the call, `statements.allows` sees the stored `roles`, as compiled code does. */
  call(
    kind: "rule" | "condition",
    name: string,
    input: unknown,
    roles: ReadonlyMap<string, CustomRole | null>,
  ): unknown {
    const body = kind === "rule" ? this.options.rules![name]! : this.conditions.get(name)!;
    const draft = this.options.statements?.[STATEMENTS];
    if (draft) draft.stored = roles;
    try {
      return body(input as never);
    } finally {
      if (draft) draft.stored = undefined;
    }
  }
}
