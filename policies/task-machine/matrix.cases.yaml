# The whole matrix: 40 keys for each of 5 roles. Each subject holds the one role in its name.
format: 1

facts:
  - { subject: "user:owner", relation: owner, resource: "workspace:w1" }
  - { subject: "user:admin", relation: admin, resource: "workspace:w1" }
  - { subject: "user:member", relation: member, resource: "workspace:w1" }
  - { subject: "agent:agent", relation: agent, resource: "workspace:w1" }
  - { subject: "user:viewer", relation: viewer, resource: "workspace:w1" }

cases:
  # workspace:update: owner
  - { check: { subject: "user:owner", permission: "workspace:update", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "workspace:update", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:member", permission: "workspace:update", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "workspace:update", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "workspace:update", resource: "workspace:w1" }, expect: false }

  # member:read: owner, admin, member, viewer
  - { check: { subject: "user:owner", permission: "member:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "member:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "member:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "agent:agent", permission: "member:read", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "member:read", resource: "workspace:w1" }, expect: true }

  # member:invite: owner, admin
  - { check: { subject: "user:owner", permission: "member:invite", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "member:invite", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "member:invite", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "member:invite", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "member:invite", resource: "workspace:w1" }, expect: false }

  # member:manage: owner, admin
  - { check: { subject: "user:owner", permission: "member:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "member:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "member:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "member:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "member:manage", resource: "workspace:w1" }, expect: false }

  # role:assign: owner, admin
  - { check: { subject: "user:owner", permission: "role:assign", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "role:assign", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "role:assign", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "role:assign", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "role:assign", resource: "workspace:w1" }, expect: false }

  # project:read: every role
  - { check: { subject: "user:owner", permission: "project:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "project:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "project:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "agent:agent", permission: "project:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:viewer", permission: "project:read", resource: "workspace:w1" }, expect: true }

  # project:manage: owner, admin
  - { check: { subject: "user:owner", permission: "project:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "project:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "project:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "project:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "project:manage", resource: "workspace:w1" }, expect: false }

  # task:read: every role
  - { check: { subject: "user:owner", permission: "task:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "task:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "task:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "agent:agent", permission: "task:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:viewer", permission: "task:read", resource: "workspace:w1" }, expect: true }

  # task:create: owner, admin, member, agent
  - { check: { subject: "user:owner", permission: "task:create", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "task:create", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "task:create", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "agent:agent", permission: "task:create", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:viewer", permission: "task:create", resource: "workspace:w1" }, expect: false }

  # task:update: owner, admin, member, agent
  - { check: { subject: "user:owner", permission: "task:update", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "task:update", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "task:update", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "agent:agent", permission: "task:update", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:viewer", permission: "task:update", resource: "workspace:w1" }, expect: false }

  # task:assign: owner, admin
  - { check: { subject: "user:owner", permission: "task:assign", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "task:assign", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "task:assign", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "task:assign", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "task:assign", resource: "workspace:w1" }, expect: false }

  # task:manage: owner, admin
  - { check: { subject: "user:owner", permission: "task:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "task:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "task:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "task:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "task:manage", resource: "workspace:w1" }, expect: false }

  # goal:read: every role
  - { check: { subject: "user:owner", permission: "goal:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "goal:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "goal:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "agent:agent", permission: "goal:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:viewer", permission: "goal:read", resource: "workspace:w1" }, expect: true }

  # goal:manage: owner, admin
  - { check: { subject: "user:owner", permission: "goal:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "goal:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "goal:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "goal:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "goal:manage", resource: "workspace:w1" }, expect: false }

  # agent:read: every role
  - { check: { subject: "user:owner", permission: "agent:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "agent:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "agent:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "agent:agent", permission: "agent:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:viewer", permission: "agent:read", resource: "workspace:w1" }, expect: true }

  # agent:manage: owner, admin
  - { check: { subject: "user:owner", permission: "agent:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "agent:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "agent:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "agent:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "agent:manage", resource: "workspace:w1" }, expect: false }

  # agent:run: owner, admin, agent
  - { check: { subject: "user:owner", permission: "agent:run", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "agent:run", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "agent:run", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "agent:run", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:viewer", permission: "agent:run", resource: "workspace:w1" }, expect: false }

  # content:read: every role
  - { check: { subject: "user:owner", permission: "content:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "content:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "content:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "agent:agent", permission: "content:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:viewer", permission: "content:read", resource: "workspace:w1" }, expect: true }

  # content:manage: owner, admin
  - { check: { subject: "user:owner", permission: "content:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "content:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "content:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "content:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "content:manage", resource: "workspace:w1" }, expect: false }

  # skill:read: every role
  - { check: { subject: "user:owner", permission: "skill:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "skill:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "skill:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "agent:agent", permission: "skill:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:viewer", permission: "skill:read", resource: "workspace:w1" }, expect: true }

  # skill:create: owner, admin
  - { check: { subject: "user:owner", permission: "skill:create", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "skill:create", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "skill:create", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "skill:create", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "skill:create", resource: "workspace:w1" }, expect: false }

  # skill:update: owner, admin
  - { check: { subject: "user:owner", permission: "skill:update", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "skill:update", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "skill:update", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "skill:update", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "skill:update", resource: "workspace:w1" }, expect: false }

  # skill:publish_version: owner, admin
  - { check: { subject: "user:owner", permission: "skill:publish_version", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "skill:publish_version", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "skill:publish_version", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "skill:publish_version", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "skill:publish_version", resource: "workspace:w1" }, expect: false }

  # skill:install_marketplace: owner, admin
  - { check: { subject: "user:owner", permission: "skill:install_marketplace", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "skill:install_marketplace", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "skill:install_marketplace", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "skill:install_marketplace", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "skill:install_marketplace", resource: "workspace:w1" }, expect: false }

  # skill:assign_agent: owner, admin
  - { check: { subject: "user:owner", permission: "skill:assign_agent", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "skill:assign_agent", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "skill:assign_agent", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "skill:assign_agent", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "skill:assign_agent", resource: "workspace:w1" }, expect: false }

  # skill:archive: owner, admin
  - { check: { subject: "user:owner", permission: "skill:archive", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "skill:archive", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "skill:archive", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "skill:archive", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "skill:archive", resource: "workspace:w1" }, expect: false }

  # mcp:read: every role
  - { check: { subject: "user:owner", permission: "mcp:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "mcp:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "mcp:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "agent:agent", permission: "mcp:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:viewer", permission: "mcp:read", resource: "workspace:w1" }, expect: true }

  # mcp:manage: owner, admin
  - { check: { subject: "user:owner", permission: "mcp:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "mcp:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "mcp:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "mcp:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "mcp:manage", resource: "workspace:w1" }, expect: false }

  # mcp:assign_agent: owner, admin
  - { check: { subject: "user:owner", permission: "mcp:assign_agent", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "mcp:assign_agent", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "mcp:assign_agent", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "mcp:assign_agent", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "mcp:assign_agent", resource: "workspace:w1" }, expect: false }

  # chat:read: every role
  - { check: { subject: "user:owner", permission: "chat:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "chat:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "chat:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "agent:agent", permission: "chat:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:viewer", permission: "chat:read", resource: "workspace:w1" }, expect: true }

  # chat:create: owner, admin, member, agent
  - { check: { subject: "user:owner", permission: "chat:create", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "chat:create", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "chat:create", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "agent:agent", permission: "chat:create", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:viewer", permission: "chat:create", resource: "workspace:w1" }, expect: false }

  # chat:send: owner, admin, member, agent
  - { check: { subject: "user:owner", permission: "chat:send", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "chat:send", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "chat:send", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "agent:agent", permission: "chat:send", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:viewer", permission: "chat:send", resource: "workspace:w1" }, expect: false }

  # chat:share: owner, admin
  - { check: { subject: "user:owner", permission: "chat:share", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "chat:share", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "chat:share", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "chat:share", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "chat:share", resource: "workspace:w1" }, expect: false }

  # chat:manage: owner, admin
  - { check: { subject: "user:owner", permission: "chat:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "chat:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "chat:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "chat:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "chat:manage", resource: "workspace:w1" }, expect: false }

  # budget:read: owner, admin
  - { check: { subject: "user:owner", permission: "budget:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "budget:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "budget:read", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "budget:read", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "budget:read", resource: "workspace:w1" }, expect: false }

  # budget:manage: owner, admin
  - { check: { subject: "user:owner", permission: "budget:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "budget:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "budget:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "budget:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "budget:manage", resource: "workspace:w1" }, expect: false }

  # workflow:read: every role
  - { check: { subject: "user:owner", permission: "workflow:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "workflow:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "workflow:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "agent:agent", permission: "workflow:read", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:viewer", permission: "workflow:read", resource: "workspace:w1" }, expect: true }

  # workflow:manage: owner, admin
  - { check: { subject: "user:owner", permission: "workflow:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "workflow:manage", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "workflow:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "workflow:manage", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "workflow:manage", resource: "workspace:w1" }, expect: false }

  # workflow:run: owner, admin, member, agent
  - { check: { subject: "user:owner", permission: "workflow:run", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "workflow:run", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "workflow:run", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "agent:agent", permission: "workflow:run", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:viewer", permission: "workflow:run", resource: "workspace:w1" }, expect: false }

  # template:install: owner, admin
  - { check: { subject: "user:owner", permission: "template:install", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:admin", permission: "template:install", resource: "workspace:w1" }, expect: true }
  - { check: { subject: "user:member", permission: "template:install", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "agent:agent", permission: "template:install", resource: "workspace:w1" }, expect: false }
  - { check: { subject: "user:viewer", permission: "template:install", resource: "workspace:w1" }, expect: false }
