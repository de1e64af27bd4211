facts:
  - { subject: "user:mike@example.com", relation: roles/viewer, resource: "project:people" }
  - { subject: "serviceAccount:app@p.iam.gserviceaccount.com", relation: roles/viewer, resource: "project:people" }
  - { subject: "group:admins@example.com#member", relation: roles/viewer, resource: "project:groups" }
  - { subject: "group:oncall@example.com#member", relation: member, resource: "group:admins@example.com" }
  - { subject: "user:bo@example.com", relation: member, resource: "group:oncall@example.com" }
  - { subject: "domain:google.com#member", relation: roles/viewer, resource: "project:domain" }
  - { subject: "allUsers:allUsers#member", relation: roles/viewer, resource: "project:public" }
  - { subject: "allAuthenticatedUsers:allAuthenticatedUsers#member", relation: roles/viewer, resource: "project:signed-in" }
  - { subject: "deleted:user:alice@example.com?uid=123#member", relation: roles/viewer, resource: "project:people" }
  - { subject: "principal://iam.googleapis.com/locations/global/workforcePools/staff/subject/Ana", relation: roles/viewer, resource: "project:pool" }
  - { subject: "principalSet://iam.googleapis.com/locations/global/workforcePools/staff/*", relation: roles/viewer, resource: "project:pool" }
cases:
  - name: a user who is named
    check: { subject: "user:mike@example.com", permission: resourcemanager.projects.get, resource: "project:people" }
    expect: true
  - name: another user
    check: { subject: "user:eve@example.com", permission: resourcemanager.projects.get, resource: "project:people" }
    expect: false
  - name: a service account that is named
    check: { subject: "serviceAccount:app@p.iam.gserviceaccount.com", permission: resourcemanager.projects.get, resource: "project:people" }
    expect: true
  - name: a service account is not the user of the same address
    check: { subject: "serviceAccount:mike@example.com", permission: resourcemanager.projects.get, resource: "project:people" }
    expect: false
  - name: a member of a nested group
    check: { subject: "user:bo@example.com", permission: resourcemanager.projects.get, resource: "project:groups" }
    expect: true
  - name: someone outside the group
    check: { subject: "user:mike@example.com", permission: resourcemanager.projects.get, resource: "project:groups" }
    expect: false
  - name: a user of the domain
    check: { subject: "user:sam@google.com", permission: resourcemanager.projects.get, resource: "project:domain" }
    expect: true
  - name: a domain ignores case
    check: { subject: "user:sam@Google.COM", permission: resourcemanager.projects.get, resource: "project:domain" }
    expect: true
  - name: a domain that only ends alike
    check: { subject: "user:sam@notgoogle.com", permission: resourcemanager.projects.get, resource: "project:domain" }
    expect: false
  - name: a subdomain
    check: { subject: "user:sam@mail.google.com", permission: resourcemanager.projects.get, resource: "project:domain" }
    expect: false
  - name: a service account in the domain
    check: { subject: "serviceAccount:app@google.com", permission: resourcemanager.projects.get, resource: "project:domain" }
    expect: false
  - name: allUsers covers the anonymous caller
    check: { subject: "anonymous:anonymous", permission: resourcemanager.projects.get, resource: "project:public" }
    expect: true
  - name: allUsers covers a user
    check: { subject: "user:eve@example.com", permission: resourcemanager.projects.get, resource: "project:public" }
    expect: true
  - name: allAuthenticatedUsers covers a user
    check: { subject: "user:eve@example.com", permission: resourcemanager.projects.get, resource: "project:signed-in" }
    expect: true
  - name: allAuthenticatedUsers covers a service account
    check: { subject: "serviceAccount:app@p.iam.gserviceaccount.com", permission: resourcemanager.projects.get, resource: "project:signed-in" }
    expect: true
  - name: allAuthenticatedUsers leaves the anonymous caller out
    check: { subject: "anonymous:anonymous", permission: resourcemanager.projects.get, resource: "project:signed-in" }
    expect: false
  - name: a new account with a deleted address gets nothing
    check: { subject: "user:alice@example.com", permission: resourcemanager.projects.get, resource: "project:people" }
    expect: false
  - name: nor does the deleted member itself
    check: { subject: "deleted:user:alice@example.com?uid=123", permission: resourcemanager.projects.get, resource: "project:people" }
    expect: false
  - name: a federated identity that is named
    check: { subject: "principal://iam.googleapis.com/locations/global/workforcePools/staff/subject/Ana", permission: resourcemanager.projects.get, resource: "project:pool" }
    expect: true
  - name: a federated name keeps its case
    check: { subject: "principal://iam.googleapis.com/locations/global/workforcePools/staff/subject/ana", permission: resourcemanager.projects.get, resource: "project:pool" }
    expect: false
  - name: a principal set matches its own name
    check: { subject: "principalSet://iam.googleapis.com/locations/global/workforcePools/staff/*", permission: resourcemanager.projects.get, resource: "project:pool" }
    expect: true
  - name: the star in a principal set is only text
    check: { subject: "principalSet://iam.googleapis.com/locations/global/workforcePools/staff/group/eng", permission: resourcemanager.projects.get, resource: "project:pool" }
    expect: false
  - name: allAuthenticatedUsers leaves federated identities out
    check: { subject: "principal://iam.googleapis.com/locations/global/workforcePools/staff/subject/Ana", permission: resourcemanager.projects.get, resource: "project:signed-in" }
    expect: false
