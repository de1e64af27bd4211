# Roles on secrets and on service accounts. None includes another, and no project role gives one.
format: 1

facts:
  - { subject: "service_account:deploy", relation: use_proxy, resource: "secret:token" }
  - { subject: "project:p1", relation: project, resource: "service_account:deploy" }
  - { subject: "user:owner", relation: owner, resource: "project:p1" }
  - { subject: "user:run_service_as", relation: run_service_as, resource: "service_account:deploy" }
  - { subject: "user:secret_accessor", relation: secret_accessor, resource: "service_account:deploy" }
  - { subject: "user:secret_manager", relation: secret_manager, resource: "service_account:deploy" }
  - { subject: "user:secret_list", relation: secret_list, resource: "service_account:deploy" }
  - { subject: "user:use_proxy_secrets", relation: use_proxy_secrets, resource: "service_account:deploy" }
  - { subject: "agent:scout", relation: run_service_as, resource: "service_account:deploy" }
  - { subject: "user:eva", relation: member, resource: "group:ops" }
  - { subject: "group:ops#member", relation: secret_list, resource: "service_account:deploy" }

cases:
  - name: a service account uses the secret that was proxied to it
    check: { subject: "service_account:deploy", permission: use_proxy, resource: "secret:token" }
    expect: true
  - name: but no other secret
    check: { subject: "service_account:deploy", permission: use_proxy, resource: "secret:other" }
    expect: false
  - name: another service account does not
    check: { subject: "service_account:ci", permission: use_proxy, resource: "secret:token" }
    expect: false
  - name: use_proxy itself never passes to a user
    check: { subject: "user:use_proxy_secrets", permission: use_proxy, resource: "secret:token" }
    expect: false
  - name: an agent may run as a service account
    check: { subject: "agent:scout", permission: run_service_as, resource: "service_account:deploy" }
    expect: true
  - name: a group may hold a role on a service account
    check: { subject: "user:eva", permission: secret_list, resource: "service_account:deploy" }
    expect: true
  - name: a role on one service account says nothing of another
    check: { subject: "user:run_service_as", permission: run_service_as, resource: "service_account:ci" }
    expect: false

  # Who holds run_service_as.
  - { check: { subject: "user:run_service_as", permission: run_service_as, resource: "service_account:deploy" }, expect: true }
  - { check: { subject: "user:secret_accessor", permission: run_service_as, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:secret_manager", permission: run_service_as, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:secret_list", permission: run_service_as, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:use_proxy_secrets", permission: run_service_as, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:owner", permission: run_service_as, resource: "service_account:deploy" }, expect: false }

  # Who holds secret_accessor.
  - { check: { subject: "user:run_service_as", permission: secret_accessor, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:secret_accessor", permission: secret_accessor, resource: "service_account:deploy" }, expect: true }
  - { check: { subject: "user:secret_manager", permission: secret_accessor, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:secret_list", permission: secret_accessor, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:use_proxy_secrets", permission: secret_accessor, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:owner", permission: secret_accessor, resource: "service_account:deploy" }, expect: false }

  # Who holds secret_manager.
  - { check: { subject: "user:run_service_as", permission: secret_manager, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:secret_accessor", permission: secret_manager, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:secret_manager", permission: secret_manager, resource: "service_account:deploy" }, expect: true }
  - { check: { subject: "user:secret_list", permission: secret_manager, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:use_proxy_secrets", permission: secret_manager, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:owner", permission: secret_manager, resource: "service_account:deploy" }, expect: false }

  # Who holds secret_list.
  - { check: { subject: "user:run_service_as", permission: secret_list, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:secret_accessor", permission: secret_list, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:secret_manager", permission: secret_list, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:secret_list", permission: secret_list, resource: "service_account:deploy" }, expect: true }
  - { check: { subject: "user:use_proxy_secrets", permission: secret_list, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:owner", permission: secret_list, resource: "service_account:deploy" }, expect: false }

  # Who holds use_proxy_secrets.
  - { check: { subject: "user:run_service_as", permission: use_proxy_secrets, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:secret_accessor", permission: use_proxy_secrets, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:secret_manager", permission: use_proxy_secrets, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:secret_list", permission: use_proxy_secrets, resource: "service_account:deploy" }, expect: false }
  - { check: { subject: "user:use_proxy_secrets", permission: use_proxy_secrets, resource: "service_account:deploy" }, expect: true }
  - { check: { subject: "user:owner", permission: use_proxy_secrets, resource: "service_account:deploy" }, expect: false }
