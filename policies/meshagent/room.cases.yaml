# Every room permission, asked of each room role and of the project roles that bear on it.
# Each user holds the one role in their name.
format: 1

facts:
  - { subject: "project:p1", relation: project, resource: "room:main" }
  - { subject: "project:p2", relation: project, resource: "room:elsewhere" }
  - { subject: "user:viewer", relation: viewer, resource: "room:main" }
  - { subject: "user:operator", relation: operator, resource: "room:main" }
  - { subject: "user:developer", relation: developer, resource: "room:main" }
  - { subject: "user:admin", relation: admin, resource: "room:main" }
  - { subject: "user:list", relation: list, resource: "room:main" }
  - { subject: "user:project-room_creator", relation: room_creator, resource: "project:p1" }
  - { subject: "user:project-room_inventory", relation: room_inventory, resource: "project:p1" }
  - { subject: "user:project-room_manager", relation: room_manager, resource: "project:p1" }
  - { subject: "user:project-developer", relation: developer, resource: "project:p1" }
  - { subject: "user:project-admin", relation: admin, resource: "project:p1" }
  - { subject: "user:project-owner", relation: owner, resource: "project:p1" }

cases:
  # can_use takes viewer / operator / developer / admin on the room.
  - { check: { subject: "user:viewer", permission: can_use, resource: "room:main" }, expect: true }
  - { check: { subject: "user:operator", permission: can_use, resource: "room:main" }, expect: true }
  - { check: { subject: "user:developer", permission: can_use, resource: "room:main" }, expect: true }
  - { check: { subject: "user:admin", permission: can_use, resource: "room:main" }, expect: true }
  - { check: { subject: "user:list", permission: can_use, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-room_creator", permission: can_use, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-room_inventory", permission: can_use, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-room_manager", permission: can_use, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-developer", permission: can_use, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-admin", permission: can_use, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-owner", permission: can_use, resource: "room:main" }, expect: false }

  # accessible takes viewer / operator / developer / admin / list on the room.
  - { check: { subject: "user:viewer", permission: accessible, resource: "room:main" }, expect: true }
  - { check: { subject: "user:operator", permission: accessible, resource: "room:main" }, expect: true }
  - { check: { subject: "user:developer", permission: accessible, resource: "room:main" }, expect: true }
  - { check: { subject: "user:admin", permission: accessible, resource: "room:main" }, expect: true }
  - { check: { subject: "user:list", permission: accessible, resource: "room:main" }, expect: true }
  - { check: { subject: "user:project-room_creator", permission: accessible, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-room_inventory", permission: accessible, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-room_manager", permission: accessible, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-developer", permission: accessible, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-admin", permission: accessible, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-owner", permission: accessible, resource: "room:main" }, expect: false }

  # can_inventory takes room_inventory on its project.
  - { check: { subject: "user:viewer", permission: can_inventory, resource: "room:main" }, expect: false }
  - { check: { subject: "user:operator", permission: can_inventory, resource: "room:main" }, expect: false }
  - { check: { subject: "user:developer", permission: can_inventory, resource: "room:main" }, expect: false }
  - { check: { subject: "user:admin", permission: can_inventory, resource: "room:main" }, expect: false }
  - { check: { subject: "user:list", permission: can_inventory, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-room_creator", permission: can_inventory, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-room_inventory", permission: can_inventory, resource: "room:main" }, expect: true }
  - { check: { subject: "user:project-room_manager", permission: can_inventory, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-developer", permission: can_inventory, resource: "room:main" }, expect: true }
  - { check: { subject: "user:project-admin", permission: can_inventory, resource: "room:main" }, expect: true }
  - { check: { subject: "user:project-owner", permission: can_inventory, resource: "room:main" }, expect: true }

  # can_manage takes admin on the room, or room_manager on its project.
  - { check: { subject: "user:viewer", permission: can_manage, resource: "room:main" }, expect: false }
  - { check: { subject: "user:operator", permission: can_manage, resource: "room:main" }, expect: false }
  - { check: { subject: "user:developer", permission: can_manage, resource: "room:main" }, expect: false }
  - { check: { subject: "user:admin", permission: can_manage, resource: "room:main" }, expect: true }
  - { check: { subject: "user:list", permission: can_manage, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-room_creator", permission: can_manage, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-room_inventory", permission: can_manage, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-room_manager", permission: can_manage, resource: "room:main" }, expect: true }
  - { check: { subject: "user:project-developer", permission: can_manage, resource: "room:main" }, expect: true }
  - { check: { subject: "user:project-admin", permission: can_manage, resource: "room:main" }, expect: true }
  - { check: { subject: "user:project-owner", permission: can_manage, resource: "room:main" }, expect: true }

  # can_debug takes developer / admin on the room, or room_manager on its project.
  - { check: { subject: "user:viewer", permission: can_debug, resource: "room:main" }, expect: false }
  - { check: { subject: "user:operator", permission: can_debug, resource: "room:main" }, expect: false }
  - { check: { subject: "user:developer", permission: can_debug, resource: "room:main" }, expect: true }
  - { check: { subject: "user:admin", permission: can_debug, resource: "room:main" }, expect: true }
  - { check: { subject: "user:list", permission: can_debug, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-room_creator", permission: can_debug, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-room_inventory", permission: can_debug, resource: "room:main" }, expect: false }
  - { check: { subject: "user:project-room_manager", permission: can_debug, resource: "room:main" }, expect: true }
  - { check: { subject: "user:project-developer", permission: can_debug, resource: "room:main" }, expect: true }
  - { check: { subject: "user:project-admin", permission: can_debug, resource: "room:main" }, expect: true }
  - { check: { subject: "user:project-owner", permission: can_debug, resource: "room:main" }, expect: true }

  # Where access stops.
  - name: a user with no role sees nothing
    check: { subject: "user:stranger", permission: accessible, resource: "room:main" }
    expect: false
  - name: a role on one room says nothing of another
    check: { subject: "user:admin", permission: can_manage, resource: "room:elsewhere" }
    expect: false
  - name: an owner does not manage another project's room
    check: { subject: "user:project-owner", permission: can_manage, resource: "room:elsewhere" }
    expect: false
  - name: project roles do not reach any room that has no project
    check: { subject: "user:project-owner", permission: can_inventory, resource: "room:unlinked" }
    expect: false
  - name: a role on the room does not climb to its project
    check: { subject: "user:admin", permission: room_manager, resource: "project:p1" }
    expect: false
