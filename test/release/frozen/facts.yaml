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
