/** One rule on one line, the text that its error underlines, words of its message and hint, and a rule that takes the hint. */
export type Refusal = [rule: string, underlined: string, words: RegExp, mended: string];

export const PRELUDE = `import { type Integer, matches, policy, rule } from "rolesmith";
type Row = { id: string; rank: number };
type In = { a: string; maybe?: string; on: boolean; n: number; i: Integer; xs: string[]; ys: string[]; rows: Row[]; row: Row; at: Date };
type Table = Record<string, number>;
type Tree = { children: Tree[] };
class Money { cents = 0; isFree() { return this.cents === 0; } }
let current = "a";
const PUSHED = ["a"], ASSIGNED = { name: "a" }, ADDED = new Set(["a"]), STARTED = Date.now(), MOVED = new Date(0), NOON = new Date(2030, 0, 1); NOON.setHours(12);
const FIXED = ["a"], SEATS = { most: Infinity }, PATTERNS = [/a/], EVERY_A = /a/g, CHECKS = [(text: string) => text === ""], isEmpty = (text: string) => text === "", same = (list: string[]) => list;
export function change(name: string) { current = name; PUSHED.push(name); ASSIGNED.name = name; ADDED.add(name); MOVED.setTime(1); }`;

const PASSED = "({ a, maybe }: In) => a === maybe";
const OF = "({ xs }: In) => { for (const x of xs) if (x) return true; return false; }";
const COPIED = "({ xs }: In) => { let all = xs; const old = all; all = [...all, 'a']; return [old, all]; }";

// prettier-ignore
export const REFUSALS: Record<string, Refusal> = {
  "unknown in a list that is returned": ["(value: unknown) => [value]", "(value: unknown) => [value]", /list of unknown.*Narrow/, "(value: unknown) => (typeof value === 'string' ? [value] : [])"],
  "undefined in a list that is returned": ["({ maybe }: In) => [maybe]", "({ maybe }: In) => [maybe]", /may hold undefined.*Use null, or filter/, "({ maybe }: In) => [[maybe ?? null], [maybe].filter((one) => one !== undefined)]"],
  "a Set that is returned": ["({ xs }: In) => new Set(xs)", "({ xs }: In) => new Set(xs)", /not JSON.*arrays and plain objects/, "({ xs }: In) => [...new Set(xs)]"],
  "a Set in the input": ["(names: Set<string>) => names.has('a')", "names: Set<string>", /not JSON.*write new Set\(list\)/, "(list: string[]) => new Set(list).has('a')"],
  "a Map in the input": ["(ranks: Map<string, number>) => ranks.has('a')", "ranks: Map<string, number>", /not JSON.*Pass a Record/, "(ranks: Table) => 'a' in ranks"],
  "a bigint that is read": ["(row: { big: bigint }) => !row.big", "row: { big: bigint }", /input\.big .*not JSON.*leave it unread/, "(row: { big: bigint; on: boolean }) => row.on"],
  "a template literal type": ["(id: `u${string}`) => id === 'u1'", "id: `u${string}`", /template literal.*startsWith/, "(id: string) => id.startsWith('u')"],
  "a recursive type that is returned": ["(tree: Tree) => tree", "tree: Tree", /recursive type.*Spell out the levels/, "(tree: { children: { children: unknown }[] }) => tree"],
  "a tuple of varying length": ["(pair: [string, string?]) => pair[0]", "pair: [string, string?]", /may hold undefined|varying length/, "(pair: (string | null)[]) => pair[0]"],
  "a rule's rest parameter": ["(...all: [string]) => all[0]", "(...all: [string]) => all[0]", /takes one value.*one plain parameter/, "(one: string) => one"],

  while: ["({ on }: In) => { while (on) return true; return false; }", "while (on) return true;", /not known before.*const item of list/, OF],
  "a counter that the body changes": ["({ xs }: In) => { for (let i = 0; i < xs.length; i++) i++; return 1; }", "for (let i = 0; i < xs.length; i++) i++;", /not known before.*let i = 0/, "({ xs }: In) => { for (let i = 0; i < xs.length; i++) if (xs[i]) return i; return -1; }"],
  "a loop over a list that it lengthens": ["() => { const all = ['a']; for (const x of all) all.push(x); return all; }", "for (const x of all) all.push(x);", /leave the list and i as they are/, "() => { const all = ['a']; for (const x of FIXED) all.push(x); return all; }"],
  "a forEach over a list that it lengthens": ["() => { const all = ['a']; all.forEach((x) => all.push(x)); return all; }", "all.forEach((x) => all.push(x))", /const item of list/, OF],
  "a stack": ["({ xs }: In) => { const kept: string[] = []; for (const x of xs) if (x) kept.push(x); else kept.pop(); return kept; }", "for (const x of xs) if (x) kept.push(x); else kept.pop();", /earlier ones made of kept.*\+=, push, Math\.max or a flag/, "({ xs }: In) => { const kept: string[] = []; let [n, most, any] = [0, 0, false]; for (const x of xs) { kept.push(x); n += 1; most = Math.max(most, x.length); any = true; if (n > 2) break; } return [kept, n, most, any]; }"],
  "a hash": ["({ rows }: In) => rows.reduce((hash, { rank }) => hash * 31 + rank, 0)", "rows.reduce((hash, { rank }) => hash * 31 + rank, 0)", /earlier ones made of hash/, "({ rows }: In) => rows.reduce((sum, { rank }) => sum + rank, 0)"],
  "one total that feeds another": ["({ xs }: In) => { let [a, b] = [0, 0]; for (const x of xs) { a += x.length; b += a; } return b; }", "for (const x of xs) { a += x.length; b += a; }", /earlier ones made of a or b/, OF],
  "a reduce into a pattern": ["({ xs }: In) => xs.reduce(({ n }) => ({ n }), { n: 0 })", "xs.reduce(({ n }) => ({ n }), { n: 0 })", /a plain name for the total/, "(list: number[]) => list.reduce((total, item) => total + item, 0)"],
  "the order of keys": ["(table: Table) => Object.keys(table)", "Object.keys(table)", /order.*toSorted/, "(table: Table) => Object.keys(table).toSorted()"],
  "the order of keys, under a name": ["(table: Table) => { const keys = Object.keys(table); return keys[0]; }", "Object.keys(table)", /order.*Use some/, "(table: Table) => { const keys = Object.keys(table); return keys.length > 0 && keys.some(isEmpty); }"],
  "the order of keys, in a loop": ["(table: Table) => { for (const key in table) return key; return ''; }", "for (const key in table) return key;", /order.*toSorted/, "(table: Table) => { for (const key of Object.keys(table).toSorted()) return key; return ''; }"],
  "a count that stops in the order of keys": ["(table: Table) => { let n = 0; for (const key in table) { if (key) break; n++; } return n; }", "for (const key in table) { if (key) break; n++; }", /order/, "(table: Table) => { let ok = true; for (const key in table) if (key) { ok = false; break; } return ok; }"],
  "a count that outlives a return in the order of keys": ["(tables: Table[]) => { let n = 0; tables.forEach((table) => { for (const key in table) { if (key) return; n++; } }); return n; }", "for (const key in table) { if (key) return; n++; }", /order/, OF],
  "keys that are sorted on one path": ["(table: Table) => { const keys = Object.keys(table); if (table.a) keys.sort(); for (const key of keys) return key; return ''; }", "Object.keys(table)", /order/, "(table: Table) => Object.keys(table).sort()"],
  "a reduce that is a flag only in part": ["(table: Table) => Object.values(table).reduce((a, v) => { if (v) a = 1; return v ? a : 2; }, 0)", "Object.values(table).reduce((a, v) => { if (v) a = 1; return v ? a : 2; }, 0)", /order/, OF],

  var: ["({ a }: In) => { var name = a; return name; }", "var name = a", /Use const or let/, "({ a }: In) => { let name = a; return name; }"],
  "a class": ["() => { class Empty {} return 1; }", "class Empty {}", /statement cannot.*for…of/, OF],
  "a change of the input": ["(input: In) => { input.on = true; return input.on; }", "input.on = true", /did not make.*\.\.\.input, key: value/, "(input: Row) => { input = { ...input, id: 'a' }; return input.id; }"],
  "a push that another name would see": ["() => { const all = ['a'], old = all; all.push('b'); return old; }", "all.push('b')", /`old = all` may keep it.*\[\.\.\.all, item\]/, COPIED],
  "a push that a helper's result would see": ["() => { const all = ['a'], old = same(all); all.push('b'); return old; }", "all.push('b')", /`same\(all\)` may keep it/, COPIED],
  "a push that a later round would see": ["({ xs }: In) => { const all = ['a'], olds: string[][] = []; for (const x of xs) { all.push(x); olds.push(all); } return olds; }", "for (const x of xs) { all.push(x); olds.push(all); }", /earlier ones made of/, COPIED],
  "a push into a part": ["() => { const both = { all: ['a'] }; both.all.push('b'); return both; }", "both.all.push('b')", /a variable of its own/, "() => { const all = ['a']; all.push('b'); return { all }; }"],
  "a push into a result": ["({ xs }: In) => { same(xs).push('b'); return xs; }", "same(xs).push('b')", /Only a variable.*new const/, "({ xs }: In) => { const all = [...same(xs), 'b']; return all; }"],
  "a push inside an expression": ["() => { const all = ['a']; return all.push('b'); }", "push", /a statement of its own/, "() => { const all = ['a']; all.push('b'); return all.length; }"],
  "an add inside an expression": ["({ xs }: In) => xs.reduce((all, x) => all.add(x), new Set<string>()).size", "add", /statements of their own/, "({ xs }: In) => xs.reduce((all, x) => { all.add(x); return all; }, new Set<string>()).size"],
  "++ inside an expression": ["({ n }: In) => n++", "n++", /a statement of its own/, "({ n }: In) => { n++; return n; }"],
  "a callback that assigns": ["({ xs }: In) => { let n = 0; return xs.some(() => { n++; return n > 1; }); }", "n++", /another function.*for…of/, "({ xs }: In) => { let n = 0; for (const _ of xs) { n++; if (n > 1) return true; } return false; }"],
  "??= on a key": ["({ a }: In) => { const own: Table = {}; own[a] ??= 1; return own; }", "own[a] ??= 1", /Write it as an if/, "({ a }: In) => { const own: Table = {}; if (own[a] == null) own[a] = 1; return own; }"],
  splice: ["({ xs }: In) => { const all = [...xs]; all.splice(1, 1); return all; }", "splice", /filter, slice or a spread/, "({ xs }: In) => [...xs.slice(0, 1), ...xs.slice(2)]"],
  pop: ["({ xs }: In) => xs.pop()", "pop", /changes the array.*at\(-1\)/, "({ xs }: In) => [xs.at(-1) ?? xs.at(0) ?? null]"],
  sort: ["({ xs }: In) => xs.sort()", "sort", /changes the array.*toSorted/, "({ xs }: In) => xs.toSorted().toReversed()"],
  "a comparator with no key": ["({ xs }: In) => xs.toSorted((a, b) => a.length - b.indexOf('a'))", "toSorted", /a\.rank - b\.rank/, "({ rows }: In) => rows.toSorted((a, b) => a.rank - b.rank)"],

  "a captured let": ["({ a }: In) => a === current", "current", /current is not a const.*Pass it in the input/, PASSED],
  "a constant that is pushed to": ["({ a }: In) => PUSHED.includes(a)", "PUSHED", /can change.*PUSHED\.push\(name\).*policy\.ts:10/, "({ a }: In) => FIXED.includes(a)"],
  "a constant whose field is set": ["({ a }: In) => a === ASSIGNED.name", "ASSIGNED", /can change.*ASSIGNED\.name = name/, PASSED],
  "a Set that is added to": ["({ a }: In) => ADDED.has(a)", "ADDED", /can change.*ADDED\.add/, PASSED],
  "a captured Date.now()": ["({ n }: In) => n < STARTED", "STARTED", /can change.*Date\.now/, "({ n }: In) => n < Date.now()"],
  "a Date that a function sets": ["({ at }: In) => at < MOVED", "MOVED", /can change.*MOVED\.setTime/, "({ at }: In) => at < NOON"],
  "a list of functions": ["() => CHECKS.length", "CHECKS", /not plain data.*Keep to text/, "() => FIXED.length"],
  "Math.random()": ["({ n }: In) => n < Math.random()", "Math.random()", /input alone.*Pass the random number/, "({ n, i }: In) => n < i"],
  "a global that is not compiled": ["({ a }: In) => JSON.stringify(a)", "JSON.stringify", /pass it in the input/, PASSED],
  await: ["async ({ on }: In) => await on", "await on", /cannot await.*Fetch the value first/, "({ on }: In) => on"],
  try: ["({ on }: In) => { try { return on; } catch { return false; } }", "try { return on; } catch { return false; }", /cannot be caught.*return false/, "({ maybe }: In) => { if (!maybe) return false; return maybe.length > 1; }"],
  new: ["() => new Money().cents", "new Money()", /Only a Date, a Set or a Map.*pass it in the input/, "(money: Money) => money.cents"],
  "a method of a class": ["(money: Money) => money.isFree()", "isFree", /a plain function/, "(money: Money) => { const isFree = ({ cents }: Money) => cents === 0; return isFree(money); }"],
  instanceof: ["(value: object) => value instanceof Money", "Money", /a tag field/, "(value: { kind: 'money' } | { kind: 'other' }) => value.kind === 'money'"],
  recursion: ["({ i }: In) => { const down = (k: Integer): boolean => k < 1 || down(k - 1); return down(i); }", "down(k - 1)", /recursive.*spell out the levels/, "(tree: Tree) => tree.children.some((child) => child.children.length > 0)"],
  "a function as a value": ["() => [isEmpty].length", "isEmpty", /Call it directly, or pass it to an array method/, "({ xs }: In) => isEmpty('') && xs.some(isEmpty)"],
  "a callback that takes the list": ["({ xs }: In) => xs.some((_, i, all) => all[i])", "(_, i, all) => all[i]", /Name the array/, "({ xs }: In) => xs.some((_, i) => xs[i])"],
  "a spread into a method": ["({ a }: In) => a.slice(...([1, 2] as const))", "...([1, 2] as const)", /one by one/, "(list: number[]) => 'abc'.slice(list[0], list[1])"],

  "a Date of its parts": ["({ n }: In) => new Date(n, 0).getTime()", "new Date(n, 0)", /time zone.*2030-01-31T09:00:00Z/, "() => new Date('2030-01-31T09:00:00Z').getTime()"],
  "local hours": ["({ at }: In) => at.getHours()", "getHours", /time zone.*getUTCHours/, "({ at }: In) => [at.getUTCHours(), at.getTime(), at.toISOString()]"],
  "a Date that is set": ["({ at }: In) => { const end = new Date(at); end.setDate(1); return end > at; }", "setDate", /getTime\(\) \+ 86_400_000/, "({ at }: In) => new Date(at.getTime() + 86_400_000) > at"],
  "=== on Dates": ["({ at }: In) => at === new Date()", "at === new Date()", /identity.*getTime/, "({ at }: In) => at.getTime() === new Date().getTime()"],
  "a Date or text in order": ["(at: Date | string) => at < new Date()", "at < new Date()", /write new Date\(text\)/, "(at: Date | string) => new Date(at) < new Date()"],
  "=== on lists": ["({ xs, ys }: In) => xs === ys", "xs === ys", /identity.*length and every/, "({ xs, ys }: In) => xs.length === ys.length && xs.every((x, i) => x === ys[i])"],
  "includes on objects": ["({ rows, row }: In) => rows.includes(row)", "includes", /identity.*Use some/, "({ rows, row }: In) => rows.some(({ id }) => id === row.id)"],
  "a Set of objects": ["({ rows }: In) => new Set(rows).size", "new Set(rows)", /identity.*Keep their ids/, "({ rows }: In) => new Set(rows.map(({ id }) => id)).size"],
  "a switch on an object": ["({ row }: In) => { switch (row) { default: return 1; } }", "row", /one of its fields/, "({ row }: In) => { switch (row.id) { default: return 1; } }"],
  "== across types": ["(v: string | number) => v == 1", "v == 1", /converts between types.*Use ===/, "(v: string | number) => v === 1"],
  "in on a list": ["({ xs }: In) => 0 in xs", "xs", /keys of an object.*length or includes/, "({ xs }: In) => xs.length > 0"],
  Infinity: ["({ n }: In) => n < Infinity", "Infinity", /MAX_SAFE_INTEGER/, "({ n }: In) => n < Number.MAX_SAFE_INTEGER"],
  "Infinity in a constant": ["() => SEATS.most", "SEATS", /most: JSON has no Infinity.*MAX_SAFE_INTEGER/, "() => Number.MAX_SAFE_INTEGER"],
  "a list of patterns": ["() => PATTERNS.length", "PATTERNS", /regular expression.*a const of its own/, "({ a }: In) => /a/.test(a)"],
  "a bigint": ["() => [1n].length", "1n", /Use a number/, "({ n }: In) => (n & 8) === 8"],
  "a best whose key changes with an outer loop": ["({ rows }: In) => { let b = 0; for (const { rank } of rows) b = [1, 2].reduce((a, x) => (x * rank > a * rank ? x : a), b); return b; }", "for (const { rank } of rows) b = [1, 2].reduce((a, x) => (x * rank > a * rank ? x : a), b);", /filter the list for each key/, "({ rows }: In) => rows.map(({ id }) => rows.filter((row) => row.id === id).reduce((sum, row) => sum + row.rank, 0))"],
  "a computed key in a pattern": ["(table: Table) => { const { [FIXED[0]!]: one } = table; return one; }", "[FIXED[0]!]: one", /object\[key\]/, "(table: Table) => { const one = table[FIXED[0]!]; return one; }"],
  "a list as text": ["({ xs }: In) => `${xs}`", "xs", /use join/, "({ xs }: In) => xs.join()"],
  "numbers that are joined": ["(list: number[]) => list.join()", "join", /Map them to text/, "(list: number[]) => list.map((one) => `${one}`).join()"],
  "flat with a depth": ["(list: string[][][]) => list.flat(2)", "flat", /once for each level/, "(list: string[][][]) => list.flat().flat()"],
  "includes from a position": ["({ xs }: In) => xs.includes('a', 1)", "includes", /Use slice first/, "({ xs }: In) => xs.slice(1).includes('a')"],
  "findLast with a position": ["({ xs }: In) => xs.findLast((_, i) => i > 0)", "findLast", /the item alone/, "({ xs }: In) => xs.findLast(isEmpty)"],

  "parseInt in another base": ["({ a }: In) => parseInt(a, 16)", "16", /parseInt\(text, 10\)/, "({ a }: In) => parseInt(a, 10)"],
  "a number in another base": ["({ n }: In) => n.toString(2)", "toString", /toString\(\) and toFixed\(\)/, "({ n }: In) => n.toString() + n.toFixed()"],
  toLocaleLowerCase: ["({ a }: In) => a.toLocaleLowerCase()", "toLocaleLowerCase", /language.*Use toLowerCase/, "({ a }: In) => a.toLowerCase()"],
  "a $ in a replacement": ["({ a }: In) => a.replace('a', '$&')", "replace", /plain text, or use split and join/, "({ a }: In) => a.replace('a', 'b').split('a').join('$&')"],
  "a pattern from the input": ["({ a }: In) => new RegExp(a).test(a)", "new RegExp(a)", /must be fixed.*matches\(\)/, "({ a }: In) => /a/.test(a) && matches(a, a)"],
  "a lookahead": ["({ a }: In) => /a(?=b)/.test(a)", "/a(?=b)/", /uses a lookahead/, "({ a }: In) => /ab/.test(a)"],
  "a back-reference": ["({ a }: In) => /(a)\\1/.test(a)", "/(a)\\1/", /uses a backreference/, "({ a }: In) => /(a){2}/.test(a)"],
  "a word boundary": ["({ a }: In) => /a\\b/.test(a)", "/a\\b/", /uses a word boundary/, "({ a }: In) => /a($|[ ,])/.test(a)"],
  "a pattern with state": ["({ a }: In) => EVERY_A.test(a)", "EVERY_A", /Drop the g flag/, "({ a }: In) => /a/.test(a)"],
  "a group in a separator": ["({ a }: In) => a.split(/(,)/)", "/(,)/", /\(\?:…\)/, "({ a }: In) => a.split(/(?:,)/)"],
  "replaceAll with no g flag": ["({ a }: In) => a.replaceAll(/a/, '')", "/a/", /Add the g flag/, "({ a }: In) => a.replaceAll(/a/g, '')"],
  "half a character": ["({ a }: In) => /[^\\udf00]/.test(a)", "/[^\\udf00]/", /Add the u flag/, "({ a }: In) => /[^\\udf00]/u.test(a)"],
};
