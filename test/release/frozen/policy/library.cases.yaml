format: 1
facts:
  - { subject: "user:ana", relation: member, resource: "team:staff" }
  - { subject: "user:ivo", relation: member, resource: "team:interns" }
  - { subject: "team:interns#member", relation: member, resource: "team:staff" }
  - { subject: "user:kim", relation: keeper, resource: "shelf:main" }
  - { subject: "team:staff#member", relation: visitor, resource: "shelf:main" }
  - { subject: "shelf:main", relation: parent, resource: "shelf:annex" }
  - { subject: "user:lea", relation: custom/lender, resource: "shelf:annex" }
  - subject: "user:cel"
    relation: visitor
    resource: "shelf:annex"
    condition:
      title: This century
      expression: 'request.time < timestamp("2100-01-01T00:00:00Z") && (resource.name.endsWith("/annex") || resource.name == "shelves/attic")'
  - { subject: "shelf:annex", relation: shelf, resource: "book:atlas" }
  - { subject: "user:ada", relation: author, resource: "book:atlas" }
  - { subject: { type: user, id: "zoë#1" }, relation: reader, resource: "book:atlas" }
  - subject: "user:tim"
    relation: reader
    resource: "book:atlas"
    condition: { name: expires, values: { until: "2030-01-01T00:00:00Z" } }
  - subject: "user:rae"
    relation: reviewer
    resource: "book:atlas"
    condition: { name: condition_2, values: { last: 2 } }
  - { subject: "team:interns#member", relation: barred, resource: "book:atlas" }
  - { subject: "user:*", relation: reader, resource: "book:flyer" }
  - { subject: "user:eve", relation: barred, resource: "book:flyer" }
roles:
  custom/lender: { includedPermissions: [shelves.lend] }
  closer:
    statements:
      - { effect: allow, actions: ["loan:close"], resources: ["branch:*"] }
cases:
  - name: a team's member reads what stands on a shelf below the team's
    check: { subject: "user:ana", permission: read, resource: "book:atlas" }
    expect: true
  - name: a ban on a team beats the shelf
    check: { subject: "user:ivo", permission: read, resource: "book:atlas" }
    expect: false
  - check: { subject: "user:tim", permission: read, resource: "book:atlas", context: { time: "2029-01-01T00:00:00Z" } }
    expect: true
  - check: { subject: "user:rae", permission: read, resource: "book:atlas", context: { round: 3 } }
    expect: false
  - check: { subject: "user:ada", permission: print, resource: "book:atlas", context: { ip: 10.1.2.3 } }
    expect: true
  - name: a context may hold what no condition reads
    check: { subject: "user:ana", permission: shelves.browse, resource: "shelf:main", context: { trace: abc } }
    expect: true
  - name: a request brings its own facts
    check:
      subject: "user:new"
      permission: shelves.lend
      resource: "shelf:main"
      facts: [{ subject: "user:new", relation: keeper, resource: "shelf:main" }]
    expect: true
  - list_resources: { subject: "user:ana", permission: read, type: book }
    expect: ["book:atlas", "book:flyer"]
  - name: with no context, a list leaves out those whose grant has a condition
    list_subjects: { type: user, permission: read, resource: "book:atlas" }
    expect: ["user:ada", "user:ana", "user:kim", "user:zoë#1"]
  - list_subjects: { type: user, permission: read, resource: "book:flyer" }
    expect: { everyone: true, except: ["user:eve"] }
  - list_permissions: { subject: "user:lea", resource: "shelf:annex" }
    expect: [shelves.lend]
  - rule: allows
    input: { roles: [clerk], action: "fine:waive", resource: "branch:central" }
    expect: false
  - rule: allows
    input: { roles: [closer], action: "loan:close", resource: "branch:east" }
    expect: true
  - rule: fine
    input: { kind: map, daysLate: 3, notes: ["done:called", torn] }
    expect: { cents: 75, open: [torn] }
  - rule: fine
    input: { kind: map, daysLate: three }
    invalid: true
