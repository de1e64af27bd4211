import { schemaProblem } from "../model/conform.js";
import { warning } from "../model/diagnostic.js";
import type { Span } from "../model/model.js";
import { problemText } from "../model/problem.js";
import {
  idlePatterns,
  type Statement,
  STATEMENT_SCHEMA,
  type StatementRole,
  type StatementsDef,
} from "../model/statements.js";
import type { Reader } from "./reader.js";
import { type Statements, STATEMENTS } from "./statements.js";

export function readStatements(reader: Reader, given: unknown, near: Span | undefined): StatementsDef | undefined {
  const draft = (given as Partial<Statements> | undefined)?.[STATEMENTS];
  if (!draft) {
    if (given !== undefined) reader.expected("the result of statements()", given, near);
    return undefined;
  }
  const { options, site } = draft;
  const { at } = reader.locate(site);
  reader.checkKeys(options, ["actions", "resources", "roles"], (key) => reader.locate(site, key).at);
  const actions = reader.texts(options.actions, at);

  const roles = reader.entries(options.roles ?? {}, at).map(([name, list]): StatementRole => {
    const place = reader.locate(site, "roles", name);
    const statements = reader.list(list, place.at).flatMap((value) => {
      const problem = schemaProblem(value, STATEMENT_SCHEMA, []);
      if (problem) reader.fail("bad-statement", place.at, problemText(problem));
      return problem ? [] : (value as Statement);
    });
    for (const statement of statements) {
      for (const { path, message, hint } of idlePatterns(actions, statement)) {
        const pattern = statement.actions[path[1] as number]!;
        reader.diagnostics.push(warning("idle-pattern", reader.locate(site, "roles", name, pattern).at, message, hint));
      }
    }
    return { name, ...place, statements };
  });
  return { at, actions, resources: reader.texts(options.resources, at), roles };
}
