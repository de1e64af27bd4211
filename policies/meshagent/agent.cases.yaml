# Every agent permission, asked of each agent role and of the project roles that bear on it.
# Each user holds the one role in their name.
format: 1

facts:
  - { subject: "project:p1", relation: project, resource: "agent:main" }
  - { subject: "project:p2", relation: project, resource: "agent:elsewhere" }
  - { subject: "user:viewer", relation: viewer, resource: "agent:main" }
  - { subject: "user:operator", relation: operator, resource: "agent:main" }
  - { subject: "user:developer", relation: developer, resource: "agent:main" }
  - { subject: "user:admin", relation: admin, resource: "agent:main" }
  - { subject: "user:list", relation: list, resource: "agent:main" }
  - { subject: "user:project-agent_creator", relation: agent_creator, resource: "project:p1" }
  - { subject: "user:project-agent_inventory", relation: agent_inventory, resource: "project:p1" }
  - { subject: "user:project-agent_manager", relation: agent_manager, resource: "project:p1" }
  - { subject: "user:project-developer", relation: developer, resource: "project:p1" }
  - { subject: "user:project-admin", relation: admin, resource: "project:p1" }
  - { subject: "user:project-owner", relation: owner, resource: "project:p1" }

cases:
  # can_use takes viewer / operator / developer / admin on the agent.
  - { check: { subject: "user:viewer", permission: can_use, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:operator", permission: can_use, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:developer", permission: can_use, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:admin", permission: can_use, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:list", permission: can_use, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-agent_creator", permission: can_use, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-agent_inventory", permission: can_use, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-agent_manager", permission: can_use, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-developer", permission: can_use, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-admin", permission: can_use, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-owner", permission: can_use, resource: "agent:main" }, expect: false }

  # accessible takes viewer / operator / developer / admin / list on the agent.
  - { check: { subject: "user:viewer", permission: accessible, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:operator", permission: accessible, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:developer", permission: accessible, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:admin", permission: accessible, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:list", permission: accessible, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:project-agent_creator", permission: accessible, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-agent_inventory", permission: accessible, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-agent_manager", permission: accessible, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-developer", permission: accessible, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-admin", permission: accessible, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-owner", permission: accessible, resource: "agent:main" }, expect: false }

  # can_inventory takes agent_inventory on its project.
  - { check: { subject: "user:viewer", permission: can_inventory, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:operator", permission: can_inventory, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:developer", permission: can_inventory, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:admin", permission: can_inventory, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:list", permission: can_inventory, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-agent_creator", permission: can_inventory, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-agent_inventory", permission: can_inventory, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:project-agent_manager", permission: can_inventory, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-developer", permission: can_inventory, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:project-admin", permission: can_inventory, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:project-owner", permission: can_inventory, resource: "agent:main" }, expect: true }

  # can_manage takes admin on the agent, or agent_manager on its project.
  - { check: { subject: "user:viewer", permission: can_manage, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:operator", permission: can_manage, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:developer", permission: can_manage, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:admin", permission: can_manage, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:list", permission: can_manage, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-agent_creator", permission: can_manage, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-agent_inventory", permission: can_manage, resource: "agent:main" }, expect: false }
  - { check: { subject: "user:project-agent_manager", permission: can_manage, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:project-developer", permission: can_manage, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:project-admin", permission: can_manage, resource: "agent:main" }, expect: true }
  - { check: { subject: "user:project-owner", permission: can_manage, resource: "agent:main" }, expect: true }

  # Where access stops.
  - name: a user with no role sees nothing
    check: { subject: "user:stranger", permission: accessible, resource: "agent:main" }
    expect: false
  - name: a role on one agent says nothing of another
    check: { subject: "user:admin", permission: can_manage, resource: "agent:elsewhere" }
    expect: false
  - name: an owner does not manage another project's agent
    check: { subject: "user:project-owner", permission: can_manage, resource: "agent:elsewhere" }
    expect: false
  - name: project roles do not reach any agent that has no project
    check: { subject: "user:project-owner", permission: can_inventory, resource: "agent:unlinked" }
    expect: false
  - name: a role on the agent does not climb to its project
    check: { subject: "user:admin", permission: agent_manager, resource: "project:p1" }
    expect: false
