import { expect, it } from "vitest";
import { readFactsFile } from "../../src/files/facts-file.js";
import { Catalog } from "../../src/model/catalog.js";
import { modelOf } from "../support/engines.js";
import { fileWith, refusalOf } from "./support.js";

const catalog = new Catalog(
  modelOf(`import { policy, principal, provided, type Request, resource, when } from "rolesmith";
const capped = when(({ values }: Request<{}, { maxSeats: number; code?: string; on?: boolean; tags?: string[] }>) => values.maxSeats > 0);
const user = principal("user");
export default policy("rooms", { types: [user, resource("room").roles({ admin: [user, provided(user, capped)] })] });`),
);
const HEADER = "subject,relation,resource";
const ROW = "user:zoë,admin,room:r1";
const CSV = `${HEADER}\n${ROW}\n`;
const FACT = { subject: "user:zoë", relation: "admin", resource: "room:r1" };
const factsIn = (content: string | Uint8Array, name = "facts.csv") =>
  readFactsFile(fileWith(content, name), catalog).facts;

it.each([
  ["a BOM and CRLF", `\uFEFF${CSV.replaceAll("\n", "\r\n")}`],
  ["UTF-16 and tabs", Buffer.from(`\uFEFF${CSV.replaceAll(",", "\t")}`, "utf16le")],
  ["semicolons", CSV.replaceAll(",", ";")],
  ["a sep= line", `sep=|\n${CSV.replaceAll(",", "|")}`],
  ["quotes and spaces", CSV.replace(/[^,\n]+/g, ' "$&" ')],
  ["headings in another case and order", "Resource,SUBJECT,Relation\nroom:r1,user:zoë,admin"],
  ["empty rows and columns", `,,,,\n\n,${HEADER},,\n\n,${ROW},,,\n,,,,\n`],
  ["a row that stops before its empty cells", `${HEADER},condition,values\n${ROW}\n`],
])("reads a table with %s, whatever the file's name", (_, content) => {
  for (const name of ["facts.CSV", "facts.txt"]) expect(factsIn(content, name)).toEqual([FACT]);
});

it("keeps separators and quotes that are in quotes", () => {
  expect(factsIn(`${HEADER}\n"user:a,;""b",admin,room:r1`)).toEqual([{ ...FACT, subject: 'user:a,;"b' }]);
});

it.each([
  ["Condition,Values.MAXSEATS,values.code,values.on,values.tags", 'capped,2.5,007,TRUE,"[""a""]"'],
  ["Condition Name,Condition Values", 'capped,"{""maxSeats"":2.5,""code"":""007"",""on"":true,""tags"":[""a""]}"'],
  ["condition", '"{""name"":""capped"",""values"":{""maxSeats"":2.5,""code"":""007"",""on"":true,""tags"":[""a""]}}"'],
])("reads a condition from %s", (columns, cells) => {
  const condition = { name: "capped", values: { maxSeats: 2.5, code: "007", on: true, tags: ["a"] } };
  expect(factsIn(`${HEADER},${columns}\n${ROW},${cells}\n${ROW},`)).toEqual([{ ...FACT, condition }, FACT]);
});

it.each([
  [
    `${HEADER},conditon\n${ROW},capped`,
    "1:27",
    'Row 1, column D: Unknown column "conditon". Did you mean "condition"?',
  ],
  [`${HEADER}\n${ROW},capped`, "2:24", 'Row 2, column D: "capped" is in a column with no name.'],
  [`${HEADER},Subject\n`, "1:27", 'The column "subject" is named twice.'],
  ["subject,relation\n", "1:1", 'The column "resource" is missing.'],
  [ROW, "1:1", "The first row names the columns"],
  [
    `sep=,\n${HEADER}\n\n"{""type"":""user"",\n""id"":""a""}",admn,room:r1`,
    "5:16",
    'Row 3, column "relation": room has no role or link "admn".',
  ],
  [`${HEADER}\nuser:a,,room:r1`, "2:8", 'Row 2, column "relation": The cell is empty.'],
  [`${CSV}user:é,ad"min,room:r1`, "3:8", "Row 3, column B: A stray quote."],
  [`${HEADER},values.maxSeats\n${ROW},5`, "2:24", "The row has a value, but no condition."],
  [`${HEADER},condition,values.maxSeats\n${ROW},capped,"1,5"`, "2:31", 'column "values.maxSeats": Expected a number'],
  [`${HEADER},condition,values.maxSeats,values.cod\n${ROW},capped,1,x`, "2:33", 'Did you mean "code"?'],
  [`${HEADER},condition,values.code\n${ROW},capped,1.23457E+15`, "2:31", "a spreadsheet has rounded"],
  [`${HEADER},condition,values.maxSeats\n${ROW},capped,1.500`.replaceAll(",", ";"), "2:31", "Write 1500, or 1.5000"],
  [`${HEADER}\nuser:1.23457E+17,admin,room:r1`, "2:1", "a spreadsheet has rounded"],
  [`${HEADER}\n${ROW};;`, "2:16", "ends with a separator"],
  [`${HEADER}\n${ROW}\tnorth`, "2:16", "control character"],
  [`${HEADER}\n"user:a\nuser:b",admin,room:r1`, "2:1", "control character"],
  [`${HEADER}\n"user:a, user:b",admin,room:r1`, "2:1", "several names"],
  [`${HEADER},condition,values\n${ROW},capped,maxSeats=1`, "2:31", "Write JSON"],
  [`${HEADER},condition,values,values.on\n${ROW},capped,{},TRUE`, "2:34", "Keep one of the two."],
])("refuses %j", (text, place, words) => {
  const [{ at, message, hint }] = refusalOf(() => factsIn(text));
  expect(`${message} ${hint}`).toContain(words);
  expect(`${at.line}:${at.column}`).toBe(place);
});
