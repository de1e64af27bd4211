import { expect, test } from "vitest";
import { errorsOf } from "../support/diagnostics.js";
import { marksOn } from "./editor-marks.js";

const PREAMBLE = `import { allOf, anyOf, combine, each, holders, policy, principal, provided, type Resource, resource, when } from "rolesmith";
const user = principal("user");
const team = resource("team").roles({ member: user, lead: user });
const doc = resource("doc").links({ team, parent: "doc" }).catalogue(["read", "write"]).roles({ owner: user, editor: [user, "team#member"] });
const always = when(() => true);`;

/** An author's own helpers. */
const FINE =
  `<const Who extends string>(who: Who) => resource("page").roles({ viewer: who, owner: { holders: [who], includes: ["viewer"] } }).permissions((p) => ({ see: p.viewer }));
<Name extends string>(name: Name) => resource(name).links({ team }).roles({ viewer: user }).permissions((p) => ({ see: anyOf(p.viewer, p.team.lead) }));
<Specs extends Record<string, typeof user>>(specs: Specs) => doc.roles(specs).links(specs);
<Name extends string>(base: Resource<Name, unknown, "owner">) => base.permissions((p) => ({ see: p.owner }));
<Role extends string>(role: Role) => doc.roles(each([role], () => user)).permissions((p) => ({ see: p.owner }));
<Target extends typeof team>(target: Target) => doc.links({ target }).permissions((p) => ({ see: p.team.lead }));
doc satisfies Resource<"doc", unknown, "owner" | "editor", "read" | "write", never, unknown>;
<Name extends string>(name: Name) => policy(name, { types: [user, team, doc] });`.split("\n");

/** A line, what is underlined, and the whole message. */
const SLIPS = [
  [
    'doc.roles({ admin: { holders: user, includes: ["editr"] } });',
    '"editr"',
    'Type \'"editr"\' is not assignable to type \'"admin" | "editor" | "owner"\'. Did you mean \'"editor"\'?',
  ],
  [
    'resource("page").roles({ editor: user, owner: { holders: [user], includes: ["editr"] } });',
    '"editr"',
    'Type \'"editr"\' is not assignable to type \'"editor" | "owner"\'. Did you mean \'"editor"\'?',
  ],
  [
    'doc.roles({ admin: { holders: user, grants: ["read", "wirte"] } });',
    '"wirte"',
    'Type \'"wirte"\' is not assignable to type \'"read" | "write"\'. Did you mean \'"write"\'?',
  ],
  [
    'doc.roles({ admin: { holders: user, include: ["editor"] } });',
    "include",
    'Object literal may only specify known properties, and \'include\' does not exist in type \'TypeRef<string> | ArrayLike<HolderSpec> | RoleOptions<"admin" | "editor" | "owner", "read" | "write">\'.',
  ],
  [
    "doc.roles({ admin: { holder: user } });",
    "holder",
    'Object literal may only specify known properties, and \'holder\' does not exist in type \'TypeRef<string> | ArrayLike<HolderSpec> | RoleOptions<"admin" | "editor" | "owner", "read" | "write">\'.',
  ],
  [
    "doc.roles({ admin: 5 });",
    "admin",
    'Type \'number\' is not assignable to type \'Spec<RoleOptions<"admin" | "editor" | "owner", "read" | "write">>\'.',
  ],
  [
    "doc.links({ group: { to: team, asrole: true } });",
    "asrole",
    "Object literal may only specify known properties, and 'asrole' does not exist in type 'TypeRef<string> | ArrayLike<HolderSpec> | LinkOptions'.",
  ],
  [
    "doc.permissions((p) => ({ view: p.ownr }));",
    "ownr",
    'Property \'ownr\' does not exist on type \'Handle<"doc", "editor" | "owner" | "read" | "write", { readonly team: Link<"team", "lead" | "member", "doc">; readonly parent: Link<"doc", "editor" | "owner" | "read" | "write", "doc">; }>\'. Did you mean \'owner\'?',
  ],
  [
    "doc.permissions((p) => ({ view: anyOf(p.owner, p.team.membr) }));",
    "membr",
    'Property \'membr\' does not exist on type \'Link<"team", "lead" | "member", "doc">\'. Did you mean \'member\'?',
  ],
  [
    "doc.permissions((p) => ({ view: p.taem.member }));",
    "taem",
    'Property \'taem\' does not exist on type \'Handle<"doc", "editor" | "owner" | "read" | "write", { readonly team: Link<"team", "lead" | "member", "doc">; readonly parent: Link<"doc", "editor" | "owner" | "read" | "write", "doc">; }>\'.',
  ],
  [
    "doc.permissions((p) => ({ view: p.parent.raed }));",
    "raed",
    'Property \'raed\' does not exist on type \'Link<"doc", "editor" | "owner" | "read" | "write", "doc">\'.',
  ],
  [
    "doc.permissions((p) => ({ view: anyOf(p.owner, p.team) }));",
    "p.team",
    'Argument of type \'Link<"team", "lead" | "member", "doc">\' is not assignable to parameter of type \'AnyTerm<string>\'.',
  ],
  [
    "doc.permissions((p) => ({ view: p.team }));",
    "p.team",
    'Type \'Link<"team", "lead" | "member", "doc">\' is not assignable to type \'AnyTerm<"doc">\'.',
  ],
  [
    'doc.permissions((p) => ({ view: "owner" }));',
    "view",
    "Type 'string' is not assignable to type 'AnyTerm<\"doc\">'.",
  ],
  [
    "doc.refine((p, assigned) => ({ owner: assigned.ownr }));",
    "ownr",
    'Property \'ownr\' does not exist on type \'Assigned<"doc", "editor" | "owner" | "read" | "write">\'. Did you mean \'owner\'?',
  ],
  [
    'doc.refine((p, assigned) => ({ owner: assigned("ownr") }));',
    '"ownr"',
    'Argument of type \'"ownr"\' is not assignable to parameter of type \'"editor" | "owner" | "read" | "write"\'.',
  ],
  [
    "doc.refine((p) => ({ ownr: p.editor }));",
    "ownr",
    'Type \'Term<"doc", never>\' is not assignable to type \'Slip<"Only a role or a catalogue key can be refined", "editor" | "owner" | "read" | "write">\'.',
  ],
  [
    'doc.iam({ collection: "docs", get: "raed" });',
    "get",
    'Type \'"raed"\' is not assignable to type \'"editor" | "owner" | "read" | "write"\'.',
  ],
  [
    'policy("p", { types: [user, team, doc.permissions((p) => ({ view: p.parent("raed") }))] });',
    '"p"',
    'Argument of type \'string\' is not assignable to parameter of type \'Slip<"In doc: doc has no role or permission \'raed\', but has", "editor" | "owner" | "read" | "view" | "write">\'.',
  ],
  [
    'policy("p", { types: [user, team, doc.permissions((p) => ({ view: p("ownr") }))] });',
    '"p"',
    'Argument of type \'string\' is not assignable to parameter of type \'Slip<"In doc: doc has no role or permission \'ownr\', but has", "editor" | "owner" | "read" | "view" | "write">\'.',
  ],
  [
    'policy("p", { types: [user, team, doc.roles({ guest: "team#membr" })] });',
    '"p"',
    "Argument of type 'string' is not assignable to parameter of type 'Slip<\"In doc: team has no role or permission 'membr', but has\", \"lead\" | \"member\">'.",
  ],
  [
    'policy("p", { types: [user, team, doc.roles({ guest: provided("usr:*", always) })] });',
    '"p"',
    'Argument of type \'string\' is not assignable to parameter of type \'Slip<"In doc: the type \'usr\' is not listed under types, which has", "doc" | "team" | "user">\'.',
  ],
  [
    'policy("p", { types: [user, doc] });',
    '"p"',
    "Argument of type 'string' is not assignable to parameter of type 'Slip<\"In doc: the type 'team' is not listed under types, which has\", \"doc\" | \"user\">'.",
  ],
  [
    'policy("p", { type: [user] });',
    "type",
    "Object literal may only specify known properties, but 'type' does not exist in type 'PolicyOptions<[]>'. Did you mean to write 'types'?",
  ],
  [
    'policy("p", { types: [user, team, doc.permissions((p) => ({ view: anyOf(p.ownr, p.editor) })).permissions((p) => ({ see: p.view }))] });',
    "ownr",
    'Property \'ownr\' does not exist on type \'Handle<"doc", "editor" | "owner" | "read" | "write", { readonly team: Link<"team", "lead" | "member", "doc">; readonly parent: Link<"doc", "editor" | "owner" | "read" | "write", "doc">; }>\'. Did you mean \'owner\'?',
  ],
  [
    'policy("p", { types: [user, team, doc.permissions((p) => ({ view: p.ownr }))] });',
    "ownr",
    'Property \'ownr\' does not exist on type \'Handle<"doc", "editor" | "owner" | "read" | "write", { readonly team: Link<"team", "lead" | "member", "doc">; readonly parent: Link<"doc", "editor" | "owner" | "read" | "write", "doc">; }>\'. Did you mean \'owner\'?',
  ],
  [
    'policy("p", { types: [user, team, doc.roles({ admin: { holders: user, includes: ["editr"] } }).permissions((p) => ({ see: p.admin }))] });',
    '"editr"',
    'Type \'"editr"\' is not assignable to type \'"admin" | "editor" | "owner"\'. Did you mean \'"editor"\'?',
  ],
];

const { marks, elsewhere } = marksOn(PREAMBLE, [...FINE, ...SLIPS.map(([line]) => line)]);

test("a generic helper has no error", () => {
  expect([...elsewhere, ...FINE.flatMap((line) => marks.get(line))]).toEqual([]);
});

test.each(SLIPS)("the editor on %s", (line, underlined, message) => {
  expect(marks.get(line)).toEqual([[underlined, message]]);
});

test("the build marks the slip itself, also for a name in quotes", () => {
  const errors = errorsOf(`${PREAMBLE}
const slips = doc
  .roles({ admin: { holders: user, includes: ["editr"] }, guest: provided("team#membr", always), other: { holder: user } })
  .permissions((p) => ({ a: p.ownr, b: p.parent("raed"), c: p.taem.member, d: "owner" }));
export default policy("p", { types: [user, team, slips] });`);
  expect(errors.map(({ underlined, message, hint }) => [underlined, `${message} ${hint}`])).toEqual([
    ['"editr"', 'doc has no role "editr". Did you mean "editor"?'],
    ['"team#membr"', 'team has no role or permission "membr". Did you mean "member"?'],
    ["holder", 'Unknown key "holder". Did you mean "holders"?'],
    ["ownr", 'doc has no role or permission "ownr". Did you mean "owner"?'],
    ['"raed"', 'doc has no role or permission "raed". Did you mean "read"?'],
    ["taem", 'doc has no link "taem". Did you mean "team"?'],
    ["d", expect.stringContaining(`but got the text "owner". Take it from the callback's parameter`)],
  ]);
});
