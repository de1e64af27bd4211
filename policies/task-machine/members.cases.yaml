# Who can hold a role, and how far it reaches.
format: 1

facts:
  - { subject: "user:olga", relation: owner, resource: "workspace:w1" }
  - { subject: "agent:steward", relation: admin, resource: "workspace:w1" }
  - { subject: "user:pat", relation: agent, resource: "workspace:w1" }
  - { subject: "user:two", relation: agent, resource: "workspace:w1" }
  - { subject: "user:two", relation: viewer, resource: "workspace:w1" }

cases:
  - name: an agent may hold any role
    check: { subject: "agent:steward", permission: "role:assign", resource: "workspace:w1" }
    expect: true
  - name: a person may hold the agent role
    check: { subject: "user:pat", permission: "agent:run", resource: "workspace:w1" }
    expect: true
  - name: and is then kept out of the member directory too
    check: { subject: "user:pat", permission: "member:read", resource: "workspace:w1" }
    expect: false
  - name: two roles give the keys of the first
    check: { subject: "user:two", permission: "agent:run", resource: "workspace:w1" }
    expect: true
  - name: and of the second
    check: { subject: "user:two", permission: "member:read", resource: "workspace:w1" }
    expect: true
  - name: but no key that neither has
    check: { subject: "user:two", permission: "task:assign", resource: "workspace:w1" }
    expect: false
  - name: an owner is nobody in another workspace
    check: { subject: "user:olga", permission: "task:read", resource: "workspace:w2" }
    expect: false
  - name: an agent is not the person with the same id
    check: { subject: "agent:olga", permission: "task:read", resource: "workspace:w1" }
    expect: false
  - name: someone with no role reads nothing
    check: { subject: "user:stranger", permission: "task:read", resource: "workspace:w1" }
    expect: false
