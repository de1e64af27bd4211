# What someone can see, who can do something, and what someone may do.
format: 1

facts:
  - { subject: "project:p1", relation: project, resource: "room:lobby" }
  - { subject: "project:p1", relation: project, resource: "room:lab" }
  - { subject: "project:p2", relation: project, resource: "room:vault" }
  - { subject: "user:ada", relation: owner, resource: "project:p1" }
  - { subject: "user:eva", relation: member, resource: "group:eng" }
  - { subject: "group:eng#member", relation: member, resource: "group:staff" }
  - { subject: "user:sam", relation: member, resource: "group:staff" }
  - { subject: "group:staff#member", relation: viewer, resource: "room:lobby" }
  - { subject: "group:eng#member", relation: admin, resource: "room:lab" }
  - { subject: "user:sam", relation: list, resource: "room:vault" }
  - { subject: "agent:helper", relation: operator, resource: "room:lobby" }

cases:
  - name: a member uses the rooms of their group, and of the groups around it
    list_resources: { subject: "user:eva", permission: can_use, type: room }
    expect: ["room:lobby", "room:lab"]
  - name: the list role shows a room
    list_resources: { subject: "user:sam", permission: accessible, type: room }
    expect: ["room:lobby", "room:vault"]
  - name: an owner manages the rooms of their own project only
    list_resources: { subject: "user:ada", permission: can_manage, type: room }
    expect: ["room:lobby", "room:lab"]
  - name: managing rooms is not using them
    list_resources: { subject: "user:ada", permission: can_use, type: room }
    expect: []
  - name: a token's role counts in a list
    list_resources:
      subject: "user:kim"
      permission: can_manage
      type: room
      facts: [{ subject: "user:kim", relation: developer, resource: "project:p2" }]
    expect: ["room:vault"]

  - name: a room is managed by its admins and from its project
    list_subjects: { type: user, permission: can_manage, resource: "room:lab" }
    expect: ["user:ada", "user:eva"]
  - name: groups are opened up into their members
    list_subjects: { type: user, permission: can_use, resource: "room:lobby" }
    expect: ["user:eva", "user:sam"]
  - name: agents are listed apart from people
    list_subjects: { type: agent, permission: can_use, resource: "room:lobby" }
    expect: ["agent:helper"]

  - name: a room's admin does everything but take inventory
    list_permissions: { subject: "user:eva", resource: "room:lab" }
    expect: [can_use, accessible, can_debug, can_manage]
  - name: the list role gives nothing more
    list_permissions: { subject: "user:sam", resource: "room:vault" }
    expect: [accessible]
