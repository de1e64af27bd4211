import { type ASTNode, parse, ParseError } from "@marcbachmann/cel-js";

export type CelNode = ASTNode;

/** A CEL expression that is malformed, or that cannot be translated. The message is the reason. */
export class CelError extends Error {
  override readonly name = "CelError";

  constructor(
    message: string,
    /** Offsets of the part at fault. */
    public range?: { readonly start: number; readonly end: number },
  ) {
    super(message);
  }
}

export function parseCel(expression: string): CelNode {
  try {
    return parse(expression).ast;
  } catch (failure) {
    if (failure instanceof ParseError) throw new CelError(`it is not valid CEL (${failure.summary})`, failure.range);
    throw failure;
  }
}
