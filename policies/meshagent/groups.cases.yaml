# Groups, groups inside groups, and who manages them.
format: 1

facts:
  # staff holds eng, which holds platform.
  - { subject: "user:sam", relation: member, resource: "group:staff" }
  - { subject: "user:eva", relation: member, resource: "group:eng" }
  - { subject: "user:pia", relation: member, resource: "group:platform" }
  - { subject: "group:platform#member", relation: member, resource: "group:eng" }
  - { subject: "group:eng#member", relation: member, resource: "group:staff" }
  - { subject: "group:staff#member", relation: viewer, resource: "room:lobby" }
  - { subject: "group:eng#member", relation: admin, resource: "room:lab" }
  - { subject: "group:platform#member", relation: developer, resource: "project:p1" }
  - { subject: "project:p1", relation: project, resource: "room:lobby" }

  # red and blue hold each other.
  - { subject: "group:red#member", relation: member, resource: "group:blue" }
  - { subject: "group:blue#member", relation: member, resource: "group:red" }
  - { subject: "user:rob", relation: member, resource: "group:red" }
  - { subject: "group:blue#member", relation: reader, resource: "feed:news" }

  # Management.
  - { subject: "project:p1", relation: project, resource: "group:eng" }
  - { subject: "user:mia", relation: manager, resource: "group:eng" }
  - { subject: "user:gus", relation: group_manager, resource: "project:p1" }
  - { subject: "user:ada", relation: admin, resource: "project:p1" }
  - { subject: "user:dev", relation: developer, resource: "project:p1" }

cases:
  - name: a member has the group's access
    check: { subject: "user:sam", permission: can_use, resource: "room:lobby" }
    expect: true
  - name: so has a member of a group inside it
    check: { subject: "user:eva", permission: can_use, resource: "room:lobby" }
    expect: true
  - name: and a member two groups down
    check: { subject: "user:pia", permission: can_use, resource: "room:lobby" }
    expect: true
  - name: nested membership can be asked directly
    check: { subject: "user:pia", permission: member, resource: "group:staff" }
    expect: true
  - name: the outer group does not get the inner group's access
    check: { subject: "user:sam", permission: can_use, resource: "room:lab" }
    expect: false
  - name: an outsider gets nothing
    check: { subject: "user:zoe", permission: can_use, resource: "room:lobby" }
    expect: false
  - name: a group gives only the role that it holds
    check: { subject: "user:sam", permission: can_manage, resource: "room:lobby" }
    expect: false
  - name: a group's project role is inherited and reaches the project's rooms
    check: { subject: "user:pia", permission: can_manage, resource: "room:lobby" }
    expect: true
  - name: access crosses a cycle of groups
    check: { subject: "user:rob", permission: can_read, resource: "feed:news" }
    expect: true
  - name: a cycle of groups lets no outsider in
    check: { subject: "user:zoe", permission: can_read, resource: "feed:news" }
    expect: false
  - name: a group's manager manages it
    check: { subject: "user:mia", permission: can_manage, resource: "group:eng" }
    expect: true
  - name: so does the project's group_manager
    check: { subject: "user:gus", permission: can_manage, resource: "group:eng" }
    expect: true
  - name: and a project admin
    check: { subject: "user:ada", permission: can_manage, resource: "group:eng" }
    expect: true
  - name: a project developer does not
    check: { subject: "user:dev", permission: can_manage, resource: "group:eng" }
    expect: false
  - name: nor does a member
    check: { subject: "user:eva", permission: can_manage, resource: "group:eng" }
    expect: false
  - name: group_manager stops at the project's own groups
    check: { subject: "user:gus", permission: can_manage, resource: "group:red" }
    expect: false
  - name: managing a group is not being in it
    check: { subject: "user:mia", permission: member, resource: "group:eng" }
    expect: false
  - name: a manager does not get the group's access
    check: { subject: "user:mia", permission: can_use, resource: "room:lab" }
    expect: false
