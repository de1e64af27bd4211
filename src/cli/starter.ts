/** The files of a new policy, by name. */
export function starterFiles(name: string): Record<string, string> {
  return { "policy.ts": policySource(name), "access.cases.yaml": CASES };
}

const policySource = (name: string): string => `import { anyOf, holders, policy, principal, resource } from "rolesmith";

// A principal is a kind of subject. Facts name one as "user:ana".
const user = principal("user");

// A role can be given to a user, or to all the members of a team.
const people = holders(user, "team#member");

const team = resource("team").roles({ member: people });

const doc = resource("doc")
  // Roles are what facts give.
  .roles({
    owner: { holders: people, includes: ["editor"] },
    editor: people,
    viewer: people,
  })
  // Permissions are what your app asks about.
  .permissions((doc) => ({
    read: anyOf(doc.viewer, doc.editor),
    edit: doc.editor,
    delete: doc.owner,
  }));

export default policy(${JSON.stringify(name)}, { types: [user, team, doc] });
`;

const CASES = `# yaml-language-server: $schema=../../node_modules/rolesmith/docs/cases.schema.json

# Each case is asked of WASM, a real OPA and the reference evaluator, with these facts.
facts:
  - { subject: "user:ana", relation: owner, resource: "doc:plan" }
  - { subject: "user:bo", relation: member, resource: "team:sales" }
  - { subject: "team:sales#member", relation: viewer, resource: "doc:plan" }

cases:
  - name: an owner may edit
    check: { subject: "user:ana", permission: edit, resource: "doc:plan" }
    expect: true
  - name: a team's role reaches its members
    check: { subject: "user:bo", permission: read, resource: "doc:plan" }
    expect: true
  - name: a viewer may not edit
    check: { subject: "user:bo", permission: edit, resource: "doc:plan" }
    expect: false
  - name: only these two may read
    list_subjects: { type: user, permission: read, resource: "doc:plan" }
    expect: ["user:ana", "user:bo"]
`;
