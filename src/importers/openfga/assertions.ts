import type { Input } from "../input.js";
import { readTuples, type Tuple } from "./tuples.js";

/** One question of a test, with its expected answer. */
export type Assertion = {
  readonly relation: string;
  readonly context: Record<string, unknown>;
  readonly tuples: readonly Tuple[];
  readonly input: Input;
} & (
  | {
      readonly kind: "check";
      readonly user: string;
      readonly object: string;
      /** Undefined where the answer was left blank. */
      readonly allowed?: boolean;
    }
  | { readonly kind: "list_objects"; readonly user: string; readonly type: string; readonly objects: readonly string[] }
  | {
      readonly kind: "list_users";
      readonly object: string;
      /** A type, or a userset such as `group#member`. */
      readonly filter: string;
      readonly users: readonly string[];
      readonly excluded?: readonly string[];
    }
);

/** Reports the keys of a part that the import does not read. */
export type KeyCheck = (input: Input, known: readonly string[]) => void;

const SHARED_KEYS = ["name", "description", "context", "contextual_tuples", "assertions"];

export function readAssertions(test: Input, checkKeys: KeyCheck): Assertion[] {
  const entries = (key: string, known: readonly string[]) =>
    test
      .get(key)
      .items()
      .flatMap((entry) => {
        checkKeys(entry, [...known, ...SHARED_KEYS]);
        const [context, tuples] = [entry.get("context").record(), readTuples(entry.get("contextual_tuples"))];
        return entry
          .get("assertions")
          .entries()
          .map(([relation, input]) => ({ entry, shared: { relation, context, tuples, input } }));
      });

  const checks = entries("check", ["user", "users", "object", "objects"]).flatMap(({ entry, shared }) =>
    oneOrMany(entry, "user").flatMap((user) =>
      oneOrMany(entry, "object").map((object): Assertion => ({
        kind: "check",
        ...shared,
        user,
        object,
        allowed: shared.input.absent ? undefined : shared.input.boolean(),
      })),
    ),
  );
  const objectLists = entries("list_objects", ["user", "type"]).map(({ entry, shared }): Assertion => {
    const [user, type] = [entry.get("user").text(), entry.get("type").text()];
    return { kind: "list_objects", ...shared, user, type, objects: texts(shared.input) };
  });
  const userLists = entries("list_users", ["object", "user_filter"]).flatMap(({ entry, shared }) => {
    checkKeys(shared.input, ["users", "excluded_users"]);
    const filters = entry.get("user_filter").items().map(readFilter);
    if (filters.length === 0) throw entry.error("Expected a user_filter with at least one type.");
    return filters.map((filter): Assertion => {
      const own = (key: string): string[] =>
        texts(shared.input.get(key)).filter((user) => filterOf(user) === filter || !filters.includes(filterOf(user)));
      const excluded = shared.input.get("excluded_users").absent ? undefined : own("excluded_users");
      return {
        kind: "list_users",
        ...shared,
        object: entry.get("object").text(),
        filter,
        users: own("users"),
        excluded,
      };
    });
  });
  return [...checks, ...objectLists, ...userLists];
}

function texts(list: Input): string[] {
  return [...new Set(list.items().map((item) => item.text()))];
}

function oneOrMany(entry: Input, key: string): string[] {
  const [one, many] = [entry.get(key), texts(entry.get(`${key}s`))];
  return many.length > 0 && one.absent ? many : [one.text(), ...many];
}

function readFilter(filter: Input): string {
  const relation = filter.only(["type", "relation"]).get("relation").optionalText();
  return filter.get("type").text() + (relation === undefined ? "" : `#${relation}`);
}

/** The filter that finds this user. */
export function filterOf(user: string): string {
  return user.replace(/:[^#]*/, "");
}
