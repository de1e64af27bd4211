import { extname } from "node:path";
import { type Columns, readCsv, type Row } from "../../files/csv.js";
import { parseData, readDataFile } from "../../files/data.js";
import { readText } from "../../files/text.js";
import type { Diagnostic } from "../../model/diagnostic.js";
import { LIMITS } from "../../model/limits.js";
import { problemText } from "../../model/problem.js";
import { Input, type Places } from "../input.js";

export interface Tuple {
  readonly user: string;
  readonly relation: string;
  readonly object: string;
  readonly condition?: { readonly name: string; readonly context: Record<string, unknown> };
  readonly input: Input;
}

const COLUMNS: Columns = {
  needed: ["user_type", "user_id", "relation", "object_type", "object_id"],
  optional: ["user_relation", "condition_name", "condition_context"],
};

export function readTuples(list: Input): Tuple[] {
  // The API wraps its lists.
  const wrapper = Array.isArray(list.value) ? undefined : ["tuples", "tuple_keys"].find((key) => !list.get(key).absent);
  return (wrapper ? list.get(wrapper) : list)
    .items()
    .map((item) => readTuple(item.get("key").absent ? item : item.get("key")));
}

/** Strict, because a misspelt `condition` would leave a grant with no limit. */
function readTuple(input: Input): Tuple {
  input.only(["user", "relation", "object", "condition"]);
  const condition = input.get("condition").only(["name", "context"]);
  return {
    user: input.get("user").text(),
    relation: input.get("relation").text(),
    object: input.get("object").text(),
    condition: condition.absent
      ? undefined
      : { name: condition.get("name").text(), context: condition.get("context").record() },
    input,
  };
}

export function readTupleFile(path: string, warnings: Diagnostic[]): Tuple[] {
  switch (extname(path).toLowerCase()) {
    case ".csv":
      return readCsv(readText(path, LIMITS.jsonFileBytes), path, COLUMNS).map(tupleIn);
    case ".jsonl": {
      // As one list on the same lines, so that errors keep their line numbers.
      const text = readText(path, LIMITS.jsonFileBytes).trimEnd();
      return readTuples(Input.of(parseData(`[${text.replace(/(\S[ \t]*)\n/g, "$1,\n")}]`, path)));
    }
    default:
      return readTuples(Input.of(readDataFile(path, warnings)));
  }
}

function tupleIn(row: Row): Tuple {
  const [name, userset] = [row.cell("condition_name"), row.cell("user_relation")];
  const context = row.cell("condition_context") ? row.json("condition_context", "Write a JSON object.") : undefined;
  if (context !== undefined && !name)
    throw row.refusal("condition_context", "The row has a condition_context, but no condition_name.");
  const tuple = {
    user: `${row.cell("user_type")}:${row.exact("user_id")}${userset && `#${userset}`}`,
    relation: row.cell("relation"),
    object: `${row.cell("object_type")}:${row.exact("object_id")}`,
    condition: name ? { name, context: context ?? {} } : undefined,
  };
  const places: Places = {
    locate: () => row.locate(),
    diagnose: (problem, code) => row.diagnose(undefined, problemText(problem), undefined, code),
  };
  return readTuple(new Input(places, tuple));
}
