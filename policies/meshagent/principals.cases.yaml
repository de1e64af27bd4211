# The five kinds of principal: users, groups, agents, service accounts and usersets.
format: 1

facts:
  # Roles given directly.
  - { subject: "user:ana", relation: operator, resource: "room:direct" }
  - { subject: "agent:scout", relation: operator, resource: "room:direct" }
  - { subject: "service_account:ci", relation: operator, resource: "room:direct" }
  - { subject: "agent:scout", relation: room_manager, resource: "project:p1" }
  - { subject: "service_account:ci", relation: feed_manager, resource: "project:p1" }
  - { subject: "project:p1", relation: project, resource: "room:direct" }
  - { subject: "project:p1", relation: project, resource: "feed:builds" }

  # One room for each userset of the project.
  - { subject: "user:ana", relation: member, resource: "project:p1" }
  - { subject: "agent:scout", relation: agent, resource: "project:p1" }
  - { subject: "service_account:ci", relation: service_account, resource: "project:p1" }
  - { subject: "project:p1#member", relation: viewer, resource: "room:people" }
  - { subject: "project:p1#agent", relation: viewer, resource: "room:agents" }
  - { subject: "project:p1#service_account", relation: viewer, resource: "room:services" }
  - { subject: "user:otto", relation: member, resource: "project:p2" }
  - { subject: "user:olga", relation: owner, resource: "project:p1" }

  # A group that is a member of the project.
  - { subject: "user:gil", relation: member, resource: "group:guests" }
  - { subject: "group:guests#member", relation: member, resource: "project:p1" }

cases:
  # Each kind may hold a role itself.
  - { check: { subject: "user:ana", permission: can_use, resource: "room:direct" }, expect: true }
  - { check: { subject: "agent:scout", permission: can_use, resource: "room:direct" }, expect: true }
  - { check: { subject: "service_account:ci", permission: can_use, resource: "room:direct" }, expect: true }
  - name: an agent may hold a project role
    check: { subject: "agent:scout", permission: can_manage, resource: "room:direct" }
    expect: true
  - name: a service account may hold a project role
    check: { subject: "service_account:ci", permission: can_manage, resource: "feed:builds" }
    expect: true
  - name: an agent is not the user with the same id
    check: { subject: "agent:ana", permission: can_use, resource: "room:direct" }
    expect: false
  - name: a user is not the service account with the same id
    check: { subject: "user:ci", permission: can_use, resource: "room:direct" }
    expect: false

  # Each userset lets in its own kind of member, and not the other two.
  - { check: { subject: "user:ana", permission: can_use, resource: "room:people" }, expect: true }
  - { check: { subject: "user:ana", permission: can_use, resource: "room:agents" }, expect: false }
  - { check: { subject: "user:ana", permission: can_use, resource: "room:services" }, expect: false }
  - { check: { subject: "agent:scout", permission: can_use, resource: "room:people" }, expect: false }
  - { check: { subject: "agent:scout", permission: can_use, resource: "room:agents" }, expect: true }
  - { check: { subject: "agent:scout", permission: can_use, resource: "room:services" }, expect: false }
  - { check: { subject: "service_account:ci", permission: can_use, resource: "room:people" }, expect: false }
  - { check: { subject: "service_account:ci", permission: can_use, resource: "room:agents" }, expect: false }
  - { check: { subject: "service_account:ci", permission: can_use, resource: "room:services" }, expect: true }
  - name: a group's members join the project's userset through it
    check: { subject: "user:gil", permission: can_use, resource: "room:people" }
    expect: true
  - name: another project's member is not in the userset
    check: { subject: "user:otto", permission: can_use, resource: "room:people" }
    expect: false
  - name: an owner is not in the member userset unless made a member
    check: { subject: "user:olga", permission: can_use, resource: "room:people" }
    expect: false

  # Facts that come with a request.
  - name: a token's project role reaches a stored room
    check:
      subject: "user:tok"
      permission: can_manage
      resource: "room:direct"
      facts:
        - { subject: "user:tok", relation: admin, resource: "project:p1" }
    expect: true
  - name: and is gone by the next request
    check: { subject: "user:tok", permission: can_manage, resource: "room:direct" }
    expect: false
