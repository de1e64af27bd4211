roles:
  projects/p1/roles/deleter: { title: Deleter, includedPermissions: [resourcemanager.projects.delete] }
facts:
  - { subject: "organization:o1", relation: parent, resource: "folder:f1" }
  - { subject: "folder:f1", relation: parent, resource: "folder:f2" }
  - { subject: "folder:f2", relation: parent, resource: "project:p1" }
  - { subject: "user:viewer@example.com", relation: roles/viewer, resource: "organization:o1" }
  - { subject: "user:editor@example.com", relation: roles/editor, resource: "folder:f1" }
  - { subject: "user:owner@example.com", relation: roles/owner, resource: "project:p1" }
  - { subject: "user:mike@example.com", relation: roles/resourcemanager.organizationAdmin, resource: "organization:o1" }
  - { subject: "user:custom@example.com", relation: projects/p1/roles/deleter, resource: "folder:f1" }
  - { subject: "user:ghost@example.com", relation: projects/p1/roles/unwritten, resource: "project:p1" }
  - subject: "user:eve@example.com"
    relation: roles/resourcemanager.organizationViewer
    resource: "organization:o1"
    condition: { title: until October, expression: "request.time < timestamp('2020-10-01T00:00:00.000Z')" }
  - subject: "user:scoped@example.com"
    relation: roles/viewer
    resource: "organization:o1"
    condition: { expression: "resource.name.startsWith('projects/') && request.time > timestamp('2020-01-01T00:00:00Z')" }
cases:
  - name: the viewer has get
    check: { subject: "user:viewer@example.com", permission: resourcemanager.projects.get, resource: "project:p1" }
    expect: true
  - name: the viewer has getIamPolicy
    check: { subject: "user:viewer@example.com", permission: resourcemanager.projects.getIamPolicy, resource: "project:p1" }
    expect: true
  - name: the viewer lacks update
    check: { subject: "user:viewer@example.com", permission: resourcemanager.projects.update, resource: "project:p1" }
    expect: false
  - name: the viewer lacks delete
    check: { subject: "user:viewer@example.com", permission: resourcemanager.projects.delete, resource: "project:p1" }
    expect: false
  - name: the viewer lacks setIamPolicy
    check: { subject: "user:viewer@example.com", permission: resourcemanager.projects.setIamPolicy, resource: "project:p1" }
    expect: false
  - name: the editor has get
    check: { subject: "user:editor@example.com", permission: resourcemanager.projects.get, resource: "project:p1" }
    expect: true
  - name: the editor has getIamPolicy
    check: { subject: "user:editor@example.com", permission: resourcemanager.projects.getIamPolicy, resource: "project:p1" }
    expect: true
  - name: the editor has update
    check: { subject: "user:editor@example.com", permission: resourcemanager.projects.update, resource: "project:p1" }
    expect: true
  - name: the editor lacks delete
    check: { subject: "user:editor@example.com", permission: resourcemanager.projects.delete, resource: "project:p1" }
    expect: false
  - name: the editor lacks setIamPolicy
    check: { subject: "user:editor@example.com", permission: resourcemanager.projects.setIamPolicy, resource: "project:p1" }
    expect: false
  - name: the owner has get
    check: { subject: "user:owner@example.com", permission: resourcemanager.projects.get, resource: "project:p1" }
    expect: true
  - name: the owner has getIamPolicy
    check: { subject: "user:owner@example.com", permission: resourcemanager.projects.getIamPolicy, resource: "project:p1" }
    expect: true
  - name: the owner has update
    check: { subject: "user:owner@example.com", permission: resourcemanager.projects.update, resource: "project:p1" }
    expect: true
  - name: the owner has delete
    check: { subject: "user:owner@example.com", permission: resourcemanager.projects.delete, resource: "project:p1" }
    expect: true
  - name: the owner has setIamPolicy
    check: { subject: "user:owner@example.com", permission: resourcemanager.projects.setIamPolicy, resource: "project:p1" }
    expect: true
  - name: access does not flow upwards
    check: { subject: "user:owner@example.com", permission: resourcemanager.projects.get, resource: "folder:f2" }
    expect: false
  - name: nor to a project outside the hierarchy
    check: { subject: "user:viewer@example.com", permission: resourcemanager.projects.get, resource: "project:other" }
    expect: false
  - name: a role is held below too
    check: { subject: "user:editor@example.com", permission: roles/editor, resource: "project:p1" }
    expect: true
  - name: the organization admin sets its policy
    check: { subject: "user:mike@example.com", permission: resourcemanager.organizations.setIamPolicy, resource: "organization:o1" }
    expect: true
  - name: and those of its projects
    check: { subject: "user:mike@example.com", permission: resourcemanager.projects.setIamPolicy, resource: "project:p1" }
    expect: true
  - name: a custom role gives what it lists, also below
    check: { subject: "user:custom@example.com", permission: resourcemanager.projects.delete, resource: "project:p1" }
    expect: true
  - name: and nothing else
    check: { subject: "user:custom@example.com", permission: resourcemanager.projects.get, resource: "project:p1" }
    expect: false
  - name: a custom role that was never written gives nothing
    check: { subject: "user:ghost@example.com", permission: resourcemanager.projects.delete, resource: "project:p1" }
    expect: false
  - name: a binding holds until it expires
    check: { subject: "user:eve@example.com", permission: resourcemanager.organizations.get, resource: "organization:o1", context: { request: { time: "2020-09-30T23:59:59.999Z" } } }
    expect: true
  - name: and not at that instant
    check: { subject: "user:eve@example.com", permission: resourcemanager.organizations.get, resource: "organization:o1", context: { request: { time: "2020-10-01T00:00:00Z" } } }
    expect: false
  - name: with no time given, it is now
    check: { subject: "user:eve@example.com", permission: resourcemanager.organizations.get, resource: "organization:o1" }
    expect: false
  - name: a time that cannot be read never allows
    check: { subject: "user:eve@example.com", permission: resourcemanager.organizations.get, resource: "organization:o1", context: { request: { time: "yesterday" } } }
    bad_context: true
    expect: false
  - name: a condition sees the resource that was asked about
    check: { subject: "user:scoped@example.com", permission: resourcemanager.projects.get, resource: "project:p1" }
    expect: true
  - name: so it fails on a folder
    check: { subject: "user:scoped@example.com", permission: resourcemanager.projects.get, resource: "folder:f1" }
    expect: false
  - name: a list takes conditions and custom roles into account
    list_subjects: { permission: resourcemanager.projects.delete, resource: "project:p1", type: user }
    expect: ["user:custom@example.com", "user:owner@example.com"]
