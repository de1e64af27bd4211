import { type Diagnostic, DiagnosticError, error, warning } from "../../model/diagnostic.js";
import { quote } from "../../model/suggest.js";
import { CelError, parseCel } from "../../cel/parse.js";
import { translateTest } from "../cel/translate.js";
import { inputType } from "../cel/types.js";
import { BINDS, infix, type Scope, type Value, valueOf } from "../cel/value.js";
import type { Identifiers } from "../identifiers.js";
import { docComment, literal, member, WIDTH } from "../typescript.js";
import type { FgaCondition } from "./model.js";

/** The inputs for which a local helper has no answer although CEL has one. */
const GAPS = new Map([
  ["whole", "does arithmetic on doubles, so it is unknown when one of them has a fraction"],
  ["basicText", "counts or orders text, so it is unknown when that text has a character past U+FFFF, such as an emoji"],
]);

export function conditionSource(
  condition: FgaCondition,
  constant: string,
  file: { readonly names: Identifiers; readonly uses: Set<string>; readonly warnings: Diagnostic[] },
): string {
  const { name, at, comment } = condition;
  const uses = new Set(["when", "Params"]);
  const parameters = [...condition.parameters];
  const variables = new Map(
    parameters.map(([key, type]) => [key, { ...valueOf(type, `params${member(key)}`), isInput: true }]),
  );
  const test = bodyOf(condition, { variables, names: file.names, uses });
  const fields = parameters.map(
    ([key, type]) => `${member(key).startsWith(".") ? key : literal(key)}: ${inputType(type, uses)}`,
  );
  for (const used of uses) {
    file.uses.add(used);
    if (GAPS.has(used))
      file.warnings.push(warning("partial-condition", at, `The condition ${quote(name)} ${GAPS.get(used)}.`));
  }

  const start = `${docComment(comment)}const ${constant} = when(`;
  const named = constant === name ? [] : [literal(name)];
  const head = fields.length === 0 ? "() =>" : `({ params }: Params<{ ${fields.join("; ")} }>) =>`;
  const oneLine = `${[...named, `${head} ${test.code}`].join(", ")});`;
  if (`const ${constant} = when(${oneLine}`.length <= WIDTH) return start + oneLine;
  const tallHead = `({\n    params,\n  }: Params<{\n${fields.map((field) => `    ${field};\n`).join("")}  }>) =>`;
  const lines = test.code.length + 5 > WIDTH ? (test.lines ?? [test.code]) : [test.code];
  const fits = `  ${head} ${test.code},`.length <= WIDTH;
  const body = fits ? `${head} ${test.code}` : [head.length + 2 > WIDTH ? tallHead : head, ...lines].join("\n    ");
  return `${start}\n${[...named, body].map((argument) => `  ${argument},\n`).join("")});`;
}

function bodyOf({ name, at, expression, parameters }: FgaCondition, scope: Scope): Value {
  try {
    const test = translateTest(scope, parseCel(expression));
    const readsParameters = /\bparams\b/.test(test.code.replace(/"(?:[^"\\]|\\.)*"/g, ""));
    // Parameters are required, and facts may give them, only if the function reads them.
    if (readsParameters || parameters.size === 0) return test;
    return infix("bool", valueOf("bool", "params !== null", BINDS.equality), "&&", test, BINDS.and);
  } catch (failure) {
    if (!(failure instanceof CelError)) throw failure;
    const part = failure.range && expression.slice(failure.range.start, failure.range.end);
    const message = `The condition ${quote(name)} cannot be imported: ${failure.message}${part ? `, in ${quote(part)}` : ""}.`;
    const hint = "Rewrite that part, or work its value out in the app and pass it as a parameter.";
    throw new DiagnosticError([error("untranslatable-condition", at, message, hint)]);
  }
}
