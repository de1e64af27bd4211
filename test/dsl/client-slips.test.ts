import { expect, test } from "vitest";
import { relationsReaching } from "../../src/build/client-context.js";
import { Catalog, relationKey } from "../../src/model/catalog.js";
import { conditionsBehind } from "../../src/model/dependencies.js";
import { modelOf } from "../support/engines.js";
import { clientOf, marksOn } from "./editor-marks.js";

const model =
  modelOf(`import { allOf, anyOf, except, type Params, policy, principal, provided, type Request, resource, rule, when } from "rolesmith";
interface Org { id: string; parent?: { id: string } }
const small = when(({ context }: Request<{ size: number; plan: "free" | "pro" }>) => context.size < 9 || context.plan === "pro");
const office = when(({ context }: Request<{ ip: string }>) => context.ip === "10.0.0.1");
const onCall = when(({ params }: Params<{ shift: string }>) => params.shift === "night");
const expires = when(({ context, values }: Request<{ day: number }, { until: number }>) => context.day < values.until);
const tagged = when(({ context }: Request<{ device: { tags: string[] }; org: Org }>) => context.device.tags.includes(context.org.id));
const rooted = when(({ context }: Request<{ device: { rooted: boolean } }>) => context.device.rooted);
const flagged = when(({ context }: Request<Record<string, boolean>>) => context["on"] === true);
const user = principal("user");
const team = resource("team").roles({ member: [user, provided(user, onCall)] });
const folder = resource("folder").roles({ admin: user }).permissions((it) => ({ open: allOf(it.admin, office) }));
const doc = resource("doc")
  .links({ folder })
  .roles({ owner: user, editor: [user, "team#member"], guest: ["user:*", provided(user, expires)] })
  .permissions((it) => ({
    edit: allOf(it.owner, small),
    read: anyOf(it.folder.open, it.guest),
    print: except(allOf(it.owner, tagged), rooted),
    beta: allOf(it.owner, flagged),
  }));
const greet = rule(({ name }: { name: string }) => "hi " + name);
const limit = rule(() => 5);
export default policy("docs", { types: [user, team, folder, doc], rules: { greet, limit } });`);

const PREAMBLE = `import { guard } from "rolesmith/express";
import { guard as fastifyGuard } from "rolesmith/fastify";
import { follow } from "rolesmith/follow";
import { guard as honoGuard } from "rolesmith/hono";
import type * as runtime from "rolesmith/runtime";
import { type Authorizer, connect, type Fact, load, type Permissions, type Schema } from "./client.js";
const authz = await load();
const remote = connect("http://127.0.0.1:8181");
declare const id: string;
declare function some<Type>(): Type;
const asks = { subject: () => id, resource: () => "doc:a" as const };
const fine = { subject: "user:ana", relation: "owner", resource: "doc:a" } as const;
type Branded = string & { readonly brand: "id" };`;

/** Each may be right when it runs: it is exact, or wider than the policy's types, or generic. */
const FINE = `authz.check("user:ana", "edit", "doc:a", { context: { size: 1, plan: "pro" } });
authz.check("user:ana", "read", "doc:a", { context: { ip: id, day: 1 } });
authz.check("user:ana", "editor", "doc:a", { context: { shift: "night" } });
authz.check("user:ana", "print", "doc:a", { context: { device: { tags: [id], rooted: false }, org: { id, parent: { id } } } });
authz.check("user:ana", "beta", "doc:a", { context: { on: true, other: false } });
authz.check("user:ana", "owner", "doc:a", { context: { anything: 1 } });
authz.check("user:ana", "edit", "doc:a", { context: { request: { time: id } } });
authz.check("user:ana", "edit", "doc:a", { context: {} });
authz.check("user:ana", "edit", "doc:a", { context: { size: undefined } });
authz.check("user:ana", "edit", "doc:a", { context: some<object>() });
authz.check("user:ana", "edit", "doc:a", { context: some<object | undefined>() });
authz.check("user:ana", "beta", "doc:a", { context: some<object>() });
authz.check("user:ana", "edit", "doc:a", { context: some<any>() });
authz.check("user:ana", "print", "doc:a", { context: some<Record<string, unknown>>() });
authz.check("user:ana", "edit", "doc:a", { context: some<Record<string, string>>() });
authz.check("user:ana", "edit", "doc:a", { context: some<{ size: number; plan: string; more: true }>() });
authz.check("user:ana", "edit", "doc:a", { context: some<{ unrelated: true }>() });
authz.check("user:ana", "edit", "doc:a", { context: some<{ size: number } | { plan: string }>() });
authz.check("user:ana", "edit", "doc:a", { context: { ...some<{ unrelated: true }>(), size: 1 } });
authz.check("user:ana", "edit", "doc:a", { context: { size: some<unknown>(), plan: some<string | string[] | null>() } });
authz.check("user:ana", "print", "doc:a", { context: { device: some<object | null>(), org: some<{ id: string; name: string }>() } });
authz.check("user:ana", "print", "doc:a", { context: { device: { tags: some<unknown[]>() }, org: some<{}>() } });
interface Wide { id: string | null; parent?: Wide } authz.check("user:ana", "print", "doc:a", { context: { org: some<Wide>() } });
authz.check("user:ana", "edit", "doc:a", some<{ context?: object; facts?: Fact[] }>());
authz.check(id, some<"edit" | "read">(), id, { context: { size: 1, ip: id } });
authz.listPermissions("user:ana", "doc:a", { context: { size: 1, ip: id }, limit: 5 });
authz.checkMany([{ subject: id, permission: "edit", resource: "doc:a", context: { size: 1 } }, { subject: id, permission: "open", resource: "folder:a", context: some<object>(), facts: [fine] }]);
authz.checkMany([id].map((one) => ({ subject: id, permission: "edit", resource: \`doc:\${one}\`, context: { plan: id } })));
authz.checkMany(some<{ subject: string; permission: "edit" | "open"; resource: string; context?: object; facts?: runtime.Fact[] }[]>());
authz.checkMany([]);
<S extends Schema>(any: runtime.Authorizer<S>, permission: any) => any.checkMany([{ subject: id, permission, resource: id, context: { ip: id } }]);
<S extends Schema>(any: runtime.Authorizer<S>, permission: any) => guard(any, { subject: () => id, resource: () => id, permission, context: () => ({ ip: id }) });
<S extends Schema>(any: runtime.Authorizer<S>, permission: any) => any.check(id, permission, id, { context: { ip: id } });
<S extends runtime.Schema>(any: runtime.Authorizer<S>) => any.listPermissions(id, id, { context: { ip: id } });
[{ subject: id, permission: "edit", resource: "doc:a", context: { size: 1 } }] satisfies Parameters<Authorizer["checkMany"]>[0];
(requests: Parameters<Authorizer["checkMany"]>[0]) => authz.checkMany(requests);
guard(authz, { ...asks, permission: "read", context: (request) => ({ ip: request.ip, trace: id }) });
<C extends object>(context: C) => authz.check("user:ana", "edit", "doc:a", { context });
<C extends { size: number }>(context: C) => authz.check("user:ana", "edit", "doc:a", { context });
<C extends Record<string, unknown>>(context: C) => authz.check("user:ana", "edit", "doc:a", { context });
<P extends Permissions["doc"]>(permission: P) => authz.check("user:ana", permission, "doc:a");
<P extends Permissions["doc"]>(permission: P, context: object) => authz.check("user:ana", permission, "doc:a", { context });
<P extends Permissions["doc"]>(permission: P) => authz.check("user:ana", permission, "doc:a", { context: { size: 1 } });
<T extends keyof Permissions>(permission: Permissions[T], type: T, context: object) => authz.listResources("user:ana", permission, type, { context });
<L extends readonly Fact[]>(add: L) => authz.write({ add });
<R extends { subject: string; permission: "edit"; resource: "doc:a"; context: object }[]>(requests: R) => authz.checkMany(requests);
<S extends runtime.Schema>(any: runtime.Authorizer<S>) => follow(any, id);
(...request: Parameters<Authorizer["check"]>) => authz.check(...request);
(options: runtime.LoadOptions<Schema>) => load(options);
(any: runtime.Authorizer) => any.check(id, id, id, { context: { a: 1 }, facts: [fine] }) && any.rules["x"]!(1) && any.write({ add: [fine] });
(any: runtime.Authorizer) => guard(any, { ...asks, permission: id, context: () => ({ a: 1 }) });
authz satisfies { check(subject: string, permission: "edit", resource: string, extras?: { context?: object }): boolean };
({ check: () => true, rules: { greet: ({ name }) => name, limit: () => 1 } }) satisfies Partial<Authorizer>;
authz.check<"user:ana", "doc:a">("user:ana", "edit", "doc:a", { context: { size: 1 } });
load<Fact>({ facts: [fine] });
authz.write({ add: some<Fact[]>(), remove: some<runtime.Fact[]>() });
authz.write({ add: [], remove: [fine, ...some<Fact[]>(), { subject: id, relation: id, resource: id }] });
authz.write({ add: [{ subject: id, relation: some<"owner" | "admin">(), resource: id }, { subject: \`team:\${id}#member\`, relation: "editor", resource: \`doc:\${id}\` }] });
authz.write({ add: [{ subject: { type: "team", id, relation: "member" }, relation: "editor", resource: "doc:a" }, { subject: { type: "user", id: "*" }, relation: "editor", resource: "doc:a" }] });
authz.write({ add: [{ subject: { type: id, id, relation: some<string | undefined>() }, relation: id, resource: "doc:a" }] });
authz.write({ add: [{ subject: "user:*", relation: "guest", resource: "doc:a" }, { subject: "user:a:*", relation: "owner", resource: "doc:a#b" }] });
authz.write({ add: [{ subject: "user:bo", relation: "guest", resource: "doc:a", condition: { name: "expires", values: { until: 3 } } }] });
authz.write({ add: [{ subject: id, relation: id, resource: id, condition: { name: id, values: some<object>() } }] });
authz.write({ add: [{ subject: id, relation: id, resource: id, condition: { name: id, values: { other: 1 } } }] });
authz.write({ add: [{ subject: "user:bo", relation: "owner", resource: "doc:a", condition: { expression: id, clauses: [] } }] });
authz.write({ add: [id].map((one) => ({ subject: \`user:\${one}\`, relation: "owner", resource: "doc:a" })) });
authz.write({ add: some<{ subject: string; relation: string; resource: string; createdAt: Date }[]>() });
authz.write({ add: some<any>(), remove: some<any[]>() });
authz.write({ add: id ? [fine] : [{ subject: "user:bo", relation: "admin", resource: "folder:a" }, fine] });
[{ name: id }].map(authz.rules.greet) satisfies string[];
authz.rules.limit() satisfies number;
some<Parameters<typeof authz.rules.greet>>() satisfies [{ name: string }];
guard(authz, { ...asks, permission: "edit", context: (request) => ({ size: request.body.size, plan: request.get("plan") }) });
guard(authz, { ...asks, permission: "edit", context: async () => ({ size: 1 }) });
guard(authz, { ...asks, permission: "edit", context: () => some<object>() });
guard(authz, { ...asks, permission: "edit", context: (request) => request.body });
guard(authz, { ...asks, permission: "edit", context: (request) => request.query });
guard(authz, { ...asks, permission: "edit", context: () => some<Promise<{ plan: string; unrelated: true }>>() });
guard(authz, { ...asks, permission: "edit", context: () => ({ size: 1, plan: "pro", spare: true }) });
guard(authz, { subject: (request) => request.get("user") && \`user:\${request.get("user")}\`, resource: () => id, permission: "open" });
guard(authz, { subject: () => undefined, resource: async () => \`\${id}:\${id}\`, permission: "open" });
<P extends Permissions["doc"]>(permission: P, context: () => object) => guard(authz, { ...asks, permission, context });
<C extends object>(context: () => C) => guard(authz, { ...asks, permission: "edit", context });
<Who extends string>(subject: () => Who) => guard(authz, { ...asks, subject, permission: "edit" });
honoGuard(remote, { subject: (c) => c.get("subject"), resource: (c) => \`doc:\${c.req.param("id")}\`, permission: "read", context: (c) => ({ ip: c.req.header("ip") }) });
fastifyGuard(authz, { ...asks, permission: "read", context: (request) => ({ ip: request.ip }) });
authz.write({ add: id ? [{ subject: "user:bo", relation: "guest", resource: "doc:a", condition: { name: "expires", values: { until: 3 } } }] : [] });
authz.write({ add: [{ ...fine, condition: undefined }, { subject: "user:bo", relation: "guest", resource: "doc:a", condition: id ? { name: "expires" } : undefined }] });
authz.write({ add: [{ subject: some<any>(), relation: some<any>(), resource: some<any>(), condition: some<any>() }, some<any>()] });
authz.check(some<any>(), some<any>(), some<any>(), some<any>());
authz.check(id, some<any>(), "doc:a", { context: { size: 1 } });
authz.checkMany(some<any>());
authz.checkMany([...[id].map((one) => ({ subject: one, permission: "open", resource: id }) as const), { subject: id, permission: "edit", resource: "doc:a", context: { plan: id } }]);
authz.checkMany([{ subject: id, permission: "edit", resource: "doc:a", context: undefined, facts: undefined }]);
<P extends Permissions["doc"]>(permission: P) => authz.checkMany([{ subject: id, permission, resource: "doc:a", context: { size: 1 } }]);
<Who extends string>(subject: Who) => authz.checkMany([{ subject, permission: "edit", resource: "doc:a" }]);
<T extends keyof Permissions>(permission: Permissions[T], type: T) => authz.listResources(id, permission, type, { context: { size: 1 } });
<R extends string>(any: runtime.Authorizer, resource: R) => any.checkMany([{ subject: id, permission: id, resource }]);
authz.check("user:ana", "edit", "doc:a", id ? { context: { size: 1 } } : { context: some<{ plan: string }>() });
authz.check("user:ana", "edit", "doc:a", { context: id ? { size: 1 } : { plan: id } });
authz.check("user:ana", "edit", "doc:a", { context: undefined });
(id ? authz : remote).check("user:ana", "edit", "doc:a", { context: { size: 1 } });
guard(id ? authz : remote, { ...asks, permission: "edit", ...some<{ context?: () => { size: number } }>() });
guard(authz, { ...asks, permission: "edit", context: () => some<{ size: number } | { plan: string }>() });
guard(authz, { ...asks, permission: "edit", context: () => { throw new Error(); } });
guard(authz, { subject: () => some<"user:a" | "" | null>(), resource: () => some<\`doc:\${string}\` | \`folder:\${string}\`>(), permission: "open" });
fastifyGuard<Schema, "folder:a", { user: string }>(authz, { subject: ({ user }) => user, resource: () => "folder:a", permission: "open", context: () => ({ ip: some<string | null>() }) });
guard(authz, { ...asks, permission: "read", context: () => some<URL>() });
guard(authz, { subject: () => some<Branded>(), resource: () => some<Branded>(), permission: "edit" });
guard(authz, { subject: () => \`\${id}:ana\`, resource: () => \`\${id}:a\`, permission: "edit" });
authz.checkMany([{ subject: some<Branded>(), permission: "edit", resource: \`\${id}:a\`, context: { plan: some<Branded>() } }]);
authz.write({ add: [{ subject: \`\${id}#member\`, relation: "editor", resource: id }, { subject: \`\${id}:ana\`, relation: id, resource: some<Branded>() }] });
authz.write({ add: [{ subject: \`team:a#\${id}\`, relation: "editor", resource: id }] });
enum Plan { Pro = "pro" } authz.check("user:ana", "edit", "doc:a", { context: { plan: Plan.Pro } });
<S extends runtime.Schema>(any: runtime.Authorizer<S>, add: runtime.Fact[], context: object) => [any.write({ add }), any.listPermissions(id, id, { context })];`.split(
  "\n",
);

/** A line, what is underlined, and the whole message. */
const SLIPS = [
  [
    'authz.check("user:ana", "raed", "folder:a");',
    '"raed"',
    'Argument of type \'"raed"\' is not assignable to parameter of type \'"admin" | "open"\'.',
  ],
  [
    'authz.check("user:ana", "raed", "doc:a", { context: { ip: id } });',
    '"raed"',
    'Argument of type \'"raed"\' is not assignable to parameter of type \'"beta" | "edit" | "editor" | "guest" | "owner" | "print" | "read"\'.',
  ],
  [
    'authz.check("usr:ana", "read", "doc:a");',
    '"usr:ana"',
    "Argument of type '\"usr:ana\"' is not assignable to parameter of type '`user:${string}` | `team:${string}` | `folder:${string}` | `doc:${string}`'.",
  ],
  [
    'remote.assert("user:ana", "read", `dok:${id}`);',
    "`dok:${id}`",
    "Argument of type '`dok:${string}`' is not assignable to parameter of type '`user:${string}` | `team:${string}` | `folder:${string}` | `doc:${string}`'.",
  ],
  [
    'authz.listResources("user:ana", "opne", "folder");',
    '"opne"',
    'Argument of type \'"opne"\' is not assignable to parameter of type \'"admin" | "open"\'.',
  ],
  [
    'authz.listResources("user:ana", "open", "foldr");',
    '"foldr"',
    'Argument of type \'"foldr"\' is not assignable to parameter of type \'"doc" | "folder" | "team" | "user"\'.',
  ],
  [
    'authz.listSubjects("usr", "open", "folder:a");',
    '"usr"',
    'Argument of type \'"usr"\' is not assignable to parameter of type \'"doc" | "folder" | "team" | "user"\'.',
  ],
  [
    'authz.listSubjects("user", "opne", "folder:a");',
    '"opne"',
    'Argument of type \'"opne"\' is not assignable to parameter of type \'"admin" | "open"\'.',
  ],
  [
    'authz.checkMany([{ subject: id, permission: "edit", resource: "doc:a" }, { subject: id, permission: "opne", resource: "folder:a" }]);',
    "permission",
    'Type \'"opne"\' is not assignable to type \'"admin" | "open"\'.',
  ],
  [
    'authz.checkMany([{ subject: "usr:ana", permission: "edit", resource: "doc:a" }]);',
    "subject",
    "Type '\"usr:ana\"' is not assignable to type '`user:${string}` | `team:${string}` | `folder:${string}` | `doc:${string}`'.",
  ],
  [
    'authz.checkMany([{ subject: id, permission: "edit", resource: "dok:a" }]);',
    "resource",
    "Type '\"dok:a\"' is not assignable to type '`user:${string}` | `team:${string}` | `folder:${string}` | `doc:${string}`'.",
  ],
  [
    'authz.check("user:ana", "edit", "doc:a", { context: { sizee: 1 } });',
    "sizee",
    "Object literal may only specify known properties, but 'sizee' does not exist in type 'object & { size?: number | undefined; plan?: \"free\" | \"pro\" | undefined; }'. Did you mean to write 'size'?",
  ],
  [
    'authz.check("user:ana", "edit", "doc:a", { context: { size: 1, ip: id } });',
    "ip",
    "Object literal may only specify known properties, and 'ip' does not exist in type 'object & { size?: number | undefined; plan?: \"free\" | \"pro\" | undefined; }'.",
  ],
  [
    'authz.check("user:ana", "edit", "doc:a", { context: { size: "1" } });',
    "size",
    "Type 'string' is not assignable to type 'number'.",
  ],
  [
    'authz.check("user:ana", "edit", "doc:a", { context: { plan: "proo" } });',
    "plan",
    'Type \'"proo"\' is not assignable to type \'"free" | "pro" | undefined\'. Did you mean \'"pro"\'?',
  ],
  [
    'authz.check("user:ana", "edit", "doc:a", { contxt: {} });',
    "contxt",
    "Object literal may only specify known properties, but 'contxt' does not exist in type 'Extras<Schema, never, unknown, { size: number; plan: \"free\" | \"pro\"; }, object>'. Did you mean to write 'context'?",
  ],
  [
    'authz.assert("user:ana", "read", "doc:a", { context: { ip: 1 } });',
    "ip",
    "Type 'number' is not assignable to type 'string'.",
  ],
  [
    'authz.explain("user:ana", "read", "doc:a", { context: { day: id } });',
    "day",
    "Type 'string' is not assignable to type 'number'.",
  ],
  [
    'authz.check("user:ana", "editor", "doc:a", { context: { shift: 1 } });',
    "shift",
    "Type 'number' is not assignable to type 'string'.",
  ],
  [
    'authz.check("user:ana", "print", "doc:a", { context: { device: { rootd: true } } });',
    "rootd",
    "Object literal may only specify known properties, but 'rootd' does not exist in type 'object & { rooted?: boolean | undefined; tags?: readonly string[] | undefined; }'. Did you mean to write 'rooted'?",
  ],
  [
    'authz.check("user:ana", "print", "doc:a", { context: { device: { tags: [1] } } });',
    "1",
    "Type 'number' is not assignable to type 'string'.",
  ],
  [
    'authz.check("user:ana", "beta", "doc:a", { context: { on: 1 } });',
    "on",
    "Type 'number' is not assignable to type 'boolean | undefined'.",
  ],
  [
    'authz.checkMany([{ subject: id, permission: "read", resource: "doc:a" }, { subject: id, permission: "open", resource: "folder:a", context: { ipp: id } }]);',
    "ipp",
    "Object literal may only specify known properties, and 'ipp' does not exist in type 'object & { ip?: string | undefined; }'.",
  ],
  [
    'authz.listResources("user:ana", "open", "folder", { context: { ipp: id } });',
    "ipp",
    "Object literal may only specify known properties, and 'ipp' does not exist in type 'object & { ip?: string | undefined; }'.",
  ],
  [
    'authz.listSubjects("user", "open", "folder:a", { context: { ip: 1 } });',
    "ip",
    "Type 'number' is not assignable to type 'string'.",
  ],
  [
    'authz.listPermissions("user:ana", "folder:a", { context: { size: 1 } });',
    "size",
    "Object literal may only specify known properties, and 'size' does not exist in type 'object & { ip?: string | undefined; }'.",
  ],
  [
    'authz.write({ add: [fine, { subject: "user:ana", relation: "ownr", resource: "doc:a" }, fine] });',
    "relation",
    'Type \'"ownr"\' is not assignable to type \'"editor" | "folder" | "guest" | "owner"\'. Did you mean \'"owner"\'?',
  ],
  [
    'load({ facts: [{ subject: id, relation: "admn", resource: `folder:${id}` }] });',
    "relation",
    "Type '\"admn\"' is not assignable to type '\"admin\"'.",
  ],
  [
    'authz.replace([{ subject: "user:ana", relation: "owner", resource: "dok:a" }]);',
    "resource",
    "Type '\"dok:a\"' is not assignable to type '`user:${string}` | `team:${string}` | `folder:${string}` | `doc:${string}`'.",
  ],
  [
    'authz.replace([{ subject: "user:ana", relation: "owner", resource: "user:a" }]);',
    "relation",
    "Type '\"owner\"' is not assignable to type '\"(this type has no roles or links)\"'.",
  ],
  [
    'authz.write({ remove: [{ subject: "usr:ana", relation: "editor", resource: "doc:a" }] });',
    "subject",
    'Type \'"usr:ana"\' is not assignable to type \'"team:<id>#member" | "user:<id>"\'.',
  ],
  [
    'authz.write({ add: [{ subject: "team:a#membr", relation: "editor", resource: "doc:a" }] });',
    "subject",
    'Type \'"team:a#membr"\' is not assignable to type \'"team:<id>#member" | "user:<id>"\'.',
  ],
  [
    'authz.write({ add: [{ subject: `team:${id}`, relation: "owner", resource: "doc:a" }] });',
    "subject",
    "Type '`team:${string}`' is not assignable to type '\"user:<id>\"'.",
  ],
  [
    'authz.write({ add: [{ subject: "team:a", relation: "editor", resource: "doc:a" }] });',
    "subject",
    'Type \'"team:a"\' is not assignable to type \'"team:<id>#member" | "user:<id>"\'.',
  ],
  [
    'authz.write({ add: [{ subject: "user:*", relation: "owner", resource: "doc:a" }] });',
    "subject",
    "Type '\"user:*\"' is not assignable to type '\"user:<id>\"'.",
  ],
  [
    'authz.write({ add: [{ subject: { type: "usr", id }, relation: "editor", resource: "doc:a" }] });',
    "type",
    'Type \'"usr"\' is not assignable to type \'"team" | "user"\'. Did you mean \'"user"\'?',
  ],
  [
    'authz.write({ add: [{ subject: { type: "team", id, relation: "membr" }, relation: "editor", resource: "doc:a" }] });',
    "relation",
    "Type '\"membr\"' is not assignable to type '\"member\"'.",
  ],
  [
    'authz.write({ add: [{ subject: "user:bo", relation: "guest", resource: "doc:a", condition: { name: "expirs" } }] });',
    "name",
    "Type '\"expirs\"' is not assignable to type '\"expires\"'.",
  ],
  [
    'authz.write({ add: [{ ...fine, condition: { name: "expires" } }] });',
    "name",
    "Type '\"expires\"' is not assignable to type '\"(this fact takes no condition)\"'.",
  ],
  [
    'authz.write({ add: [{ subject: "user:bo", relation: "guest", resource: "doc:a", condition: { name: "expires", values: { untill: 3 } } }] });',
    "untill",
    "Object literal may only specify known properties, but 'untill' does not exist in type 'object & { until?: number | undefined; }'. Did you mean to write 'until'?",
  ],
  [
    'authz.write({ add: [{ subject: "user:bo", relation: "guest", resource: "doc:a", condition: { name: "expires", values: { until: id } } }] });',
    "until",
    "Type 'string' is not assignable to type 'number'.",
  ],
  [
    'authz.write({ add: [{ ...fine, conditon: { name: "expires" } }] });',
    "conditon",
    "Object literal may only specify known properties, but 'conditon' does not exist in type 'Fact'. Did you mean to write 'condition'?",
  ],
  [
    'authz.write({ add: [{ subject: "user:bo", resource: "doc:a" }] });',
    '{ subject: "user:bo", resource: "doc:a" }',
    "Property 'relation' is missing in type '{ subject: string; resource: string; }' but required in type 'Fact'.",
  ],
  [
    'authz.write({ add: [{ subject: "user:bo", relaton: "owner", resource: "doc:a" }] });',
    "relaton",
    "Object literal may only specify known properties, but 'relaton' does not exist in type 'Fact'. Did you mean to write 'relation'?",
  ],
  [
    'authz.check("user:ana", "read", "doc:a", { facts: [{ subject: "user:ana", relation: "admn", resource: "folder:a" }] });',
    "relation",
    "Type '\"admn\"' is not assignable to type '\"admin\"'.",
  ],
  [
    'authz.checkMany([{ subject: id, permission: "read", resource: "doc:a", facts: [{ subject: "user:ana", relation: "admn", resource: "folder:a" }] }]);',
    "relation",
    "Type '\"admn\"' is not assignable to type '\"admin\"'.",
  ],
  [
    "authz.rules.gret({ name: id });",
    "gret",
    "Property 'gret' does not exist on type 'Rules<\"greet\" | \"limit\", Rules, false>'. Did you mean 'greet'?",
  ],
  [
    "authz.rules.greet({ nmae: id });",
    "nmae",
    "Object literal may only specify known properties, and 'nmae' does not exist in type '{ name: string; }'.",
  ],
  [
    "authz.rules.greet({ name: id }, { now: 1 });",
    "now",
    "Type 'number' is not assignable to type 'string | Date | undefined'.",
  ],
  [
    'guard(authz, { subject: () => id, resource: () => "folder:a", permission: "opne" });',
    "permission",
    'Type \'"opne"\' is not assignable to type \'"admin" | "open"\'.',
  ],
  [
    'guard(authz, { subject: () => id, resource: (request) => `dok:${request.params.id}`, permission: "read" });',
    "`dok:${request.params.id}`",
    "Type '`dok:${string}`' is not assignable to type 'Awaitable<`user:${string}` | `team:${string}` | `folder:${string}` | `doc:${string}`>'.",
  ],
  [
    'guard(authz, { subject: (request) => `usr:${request.ip}`, resource: () => "doc:a", permission: "read" });',
    "`usr:${request.ip}`",
    "Type '`usr:${string}`' is not assignable to type 'Awaitable<\"\" | `user:${string}` | `team:${string}` | `folder:${string}` | `doc:${string}` | null | undefined>'.",
  ],
  [
    'guard(authz, { ...asks, permission: "read", context: (request) => ({ ipp: request.path }) });',
    "ipp",
    "Type 'string' is not assignable to type 'UnknownKey<\"day\" | \"ip\">'.",
  ],
  [
    'honoGuard(authz, { ...asks, permission: "edit", context: (c) => ({ size: c.req.path }) });',
    "size",
    "Type 'string' is not assignable to type 'number'.",
  ],
];

/** The compiler cannot point inside these, and gives the cause in its last line. */
const DEEP_SLIPS = [
  [
    'authz.check("user:ana", "edit", "doc:a", { context: some<{ size: string }>() });',
    "context",
    "Type 'string' is not assignable to type 'number'.",
  ],
  [
    'authz.check("user:ana", "print", "doc:a", { context: { device: "phone" } });',
    "device",
    "Type 'string' is not assignable to type 'object'.",
  ],
  [
    'authz.checkMany([id].map((one) => ({ subject: id, permission: "edit", resource: `doc:${one}`, context: { size: id } })));',
    '[id].map((one) => ({ subject: id, permission: "edit", resource: `doc:${one}`, context: { size: id } }))',
    "Type 'string' is not assignable to type 'number'.",
  ],
  [
    'authz.write({ add: [{ subject: "user:bo", relation: some<"owner" | "admin">(), resource: "doc:a" }] });',
    '{ subject: "user:bo", relation: some<"owner" | "admin">(), resource: "doc:a" }',
    "Type '\"admin\"' is not assignable to type '\"owner\"'.",
  ],
  [
    'fastifyGuard(remote, { ...asks, permission: "read", context: async (request) => ({ ipp: request.ip }) });',
    "({ ipp: request.ip })",
    "Type 'string' is not assignable to type 'UnknownKey<\"day\" | \"ip\">'.",
  ],
];

const { marks, elsewhere } = marksOn(PREAMBLE, [...FINE, ...[...SLIPS, ...DEEP_SLIPS].map(([line]) => line)], {
  "client.ts": clientOf(model),
});

test("the client, and each call that may be right, has no error", () => {
  expect(elsewhere).toEqual([]);
  expect(FINE.flatMap((line) => marks.get(line).map(([, message]) => `${line} ${message}`))).toEqual([]);
});

test.each(SLIPS)("%s", (line, underlined, message) => {
  expect(marks.get(line)).toEqual([[underlined, message]]);
});

test.each(DEEP_SLIPS)("%s", (line, underlined, cause) => {
  expect(marks.get(line).map(([text, message]) => [text, message.split("\n").at(-1).trim()])).toEqual([
    [underlined, cause],
  ]);
});

test("the client and the runtime agree on which conditions are behind a permission", () => {
  const [catalog, reaching] = [new Catalog(model), relationsReaching(model)];
  for (const { name: type, relations } of model.types)
    for (const { name } of relations)
      expect(model.conditions.filter((one) => reaching(one.name).has(relationKey(type, name)))).toEqual(
        conditionsBehind(catalog, type, name),
      );
});

test("a condition behind thousands of permissions adds little to the client, and to the editor's work", () => {
  const large = modelOf(`import { allOf, each, policy, principal, type Request, resource, when } from "rolesmith";
const user = principal("user");
const office = when(({ context }: Request<{ ip: string }>) => context.ip === "10.0.0.1");
const names = Array.from({ length: 2000 }, (_, index) => "key" + index);
const project = resource("project").roles({ owner: user }).permissions((it) => each(names, () => allOf(it.owner, office)));
export default policy("large", { types: [user, project] });`);
  const files = { "client.ts": clientOf(large) };
  expect(/^type Context =[^]*?;$/m.exec(files["client.ts"])[0].length).toBeLessThan(200);

  const checks = Array.from(
    { length: 100 },
    (_, index) => `authz.check("user:a", "key${index}", "project:p", { context: { ip: ${index || '""'} } });`,
  );
  const found = marksOn('import { load } from "./client.js"; const authz = await load();', checks, files);
  expect(checks.map((line) => found.marks.get(line).length)).toEqual([0, ...Array(99).fill(1)]);
  // To hold each check to each permission would take 200,000.
  expect(found.instantiations).toBeLessThan(100_000);
});
