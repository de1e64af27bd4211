# Every repository permission, asked of each repository role and of the project roles that bear on it.
# Each user holds the one role in their name.
format: 1

facts:
  - { subject: "project:p1", relation: project, resource: "repository:main" }
  - { subject: "project:p2", relation: project, resource: "repository:elsewhere" }
  - { subject: "user:viewer", relation: viewer, resource: "repository:main" }
  - { subject: "user:operator", relation: operator, resource: "repository:main" }
  - { subject: "user:developer", relation: developer, resource: "repository:main" }
  - { subject: "user:admin", relation: admin, resource: "repository:main" }
  - { subject: "user:list", relation: list, resource: "repository:main" }
  - { subject: "user:project-repository_creator", relation: repository_creator, resource: "project:p1" }
  - { subject: "user:project-repository_inventory", relation: repository_inventory, resource: "project:p1" }
  - { subject: "user:project-repository_manager", relation: repository_manager, resource: "project:p1" }
  - { subject: "user:project-developer", relation: developer, resource: "project:p1" }
  - { subject: "user:project-admin", relation: admin, resource: "project:p1" }
  - { subject: "user:project-owner", relation: owner, resource: "project:p1" }

cases:
  # can_use takes viewer / operator / developer / admin on the repository.
  - { check: { subject: "user:viewer", permission: can_use, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:operator", permission: can_use, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:developer", permission: can_use, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:admin", permission: can_use, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:list", permission: can_use, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-repository_creator", permission: can_use, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-repository_inventory", permission: can_use, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-repository_manager", permission: can_use, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-developer", permission: can_use, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-admin", permission: can_use, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-owner", permission: can_use, resource: "repository:main" }, expect: false }

  # accessible takes viewer / operator / developer / admin / list on the repository.
  - { check: { subject: "user:viewer", permission: accessible, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:operator", permission: accessible, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:developer", permission: accessible, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:admin", permission: accessible, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:list", permission: accessible, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:project-repository_creator", permission: accessible, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-repository_inventory", permission: accessible, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-repository_manager", permission: accessible, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-developer", permission: accessible, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-admin", permission: accessible, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-owner", permission: accessible, resource: "repository:main" }, expect: false }

  # can_inventory takes repository_inventory on its project.
  - { check: { subject: "user:viewer", permission: can_inventory, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:operator", permission: can_inventory, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:developer", permission: can_inventory, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:admin", permission: can_inventory, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:list", permission: can_inventory, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-repository_creator", permission: can_inventory, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-repository_inventory", permission: can_inventory, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:project-repository_manager", permission: can_inventory, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-developer", permission: can_inventory, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:project-admin", permission: can_inventory, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:project-owner", permission: can_inventory, resource: "repository:main" }, expect: true }

  # can_manage takes admin on the repository, or repository_manager on its project.
  - { check: { subject: "user:viewer", permission: can_manage, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:operator", permission: can_manage, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:developer", permission: can_manage, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:admin", permission: can_manage, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:list", permission: can_manage, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-repository_creator", permission: can_manage, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-repository_inventory", permission: can_manage, resource: "repository:main" }, expect: false }
  - { check: { subject: "user:project-repository_manager", permission: can_manage, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:project-developer", permission: can_manage, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:project-admin", permission: can_manage, resource: "repository:main" }, expect: true }
  - { check: { subject: "user:project-owner", permission: can_manage, resource: "repository:main" }, expect: true }

  # Where access stops.
  - name: a user with no role sees nothing
    check: { subject: "user:stranger", permission: accessible, resource: "repository:main" }
    expect: false
  - name: a role on one repository says nothing of another
    check: { subject: "user:admin", permission: can_manage, resource: "repository:elsewhere" }
    expect: false
  - name: an owner does not manage another project's repository
    check: { subject: "user:project-owner", permission: can_manage, resource: "repository:elsewhere" }
    expect: false
  - name: project roles do not reach any repository that has no project
    check: { subject: "user:project-owner", permission: can_inventory, resource: "repository:unlinked" }
    expect: false
  - name: a role on the repository does not climb to its project
    check: { subject: "user:admin", permission: repository_manager, resource: "project:p1" }
    expect: false
