# The checks that follow the first gate when devices and nodes are paired.
format: 1

cases:
  # Approving a device
  - name: approving starts with the pairing scope
    rule: can_approve_device
    input: { scopes: [operator.write], request: { device: phone, roles: [operator], scopes: [operator.read] } }
    expect: false
  - name: even for a node
    rule: can_approve_device
    input: { scopes: [operator.write], request: { device: phone, roles: [node] } }
    expect: false
  - name: a node device needs nothing more
    rule: can_approve_device
    input: { scopes: [operator.pairing], request: { device: phone, roles: [node] } }
    expect: true
  - name: even with scopes of its own
    rule: can_approve_device
    input: { scopes: [operator.pairing], request: { device: phone, roles: [node], scopes: [node.camera] } }
    expect: true
  - name: or an old admin token
    rule: can_approve_device
    input: { scopes: [operator.pairing], existing_scopes: [operator.admin], request: { device: phone, roles: [node] } }
    expect: true
  - name: pairing hands out pairing
    rule: can_approve_device
    input: { scopes: [operator.pairing], request: { device: phone, roles: [operator], scopes: [operator.pairing] } }
    expect: true
  - name: a holder of operator.read hands it out
    rule: can_approve_device
    input: { scopes: [operator.pairing, operator.read], request: { device: phone, roles: [operator], scopes: [operator.read] } }
    expect: true
  - name: someone without operator.read cannot
    rule: can_approve_device
    input: { scopes: [operator.pairing], request: { device: phone, roles: [operator], scopes: [operator.read] } }
    expect: false
  - name: a holder of operator.write hands it out
    rule: can_approve_device
    input: { scopes: [operator.pairing, operator.write], request: { device: phone, roles: [operator], scopes: [operator.write] } }
    expect: true
  - name: someone without operator.write cannot
    rule: can_approve_device
    input: { scopes: [operator.pairing], request: { device: phone, roles: [operator], scopes: [operator.write] } }
    expect: false
  - name: a holder of operator.approvals hands it out
    rule: can_approve_device
    input: { scopes: [operator.pairing, operator.approvals], request: { device: phone, roles: [operator], scopes: [operator.approvals] } }
    expect: true
  - name: someone without operator.approvals cannot
    rule: can_approve_device
    input: { scopes: [operator.pairing], request: { device: phone, roles: [operator], scopes: [operator.approvals] } }
    expect: false
  - name: a holder of operator.talk.secrets hands it out
    rule: can_approve_device
    input: { scopes: [operator.pairing, operator.talk.secrets], request: { device: phone, roles: [operator], scopes: [operator.talk.secrets] } }
    expect: true
  - name: someone without operator.talk.secrets cannot
    rule: can_approve_device
    input: { scopes: [operator.pairing], request: { device: phone, roles: [operator], scopes: [operator.talk.secrets] } }
    expect: false
  - name: a writer hands out read
    rule: can_approve_device
    input: { scopes: [operator.pairing, operator.write], request: { device: phone, roles: [operator], scopes: [operator.read] } }
    expect: true
  - name: every requested scope must be held
    rule: can_approve_device
    input: { scopes: [operator.pairing, operator.read], request: { device: phone, roles: [operator], scopes: [operator.read, operator.write] } }
    expect: false
  - name: an admin hands out all six
    rule: can_approve_device
    input: { scopes: [operator.admin], request: { device: phone, roles: [operator], scopes: [operator.admin, operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write] } }
    expect: true
  - name: the other five do not add up to admin
    rule: can_approve_device
    input: { scopes: [operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write], request: { device: phone, roles: [operator], scopes: [operator.admin] } }
    expect: false
  - name: a future scope must be held too
    rule: can_approve_device
    input: { scopes: [operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write], request: { device: phone, roles: [operator], scopes: [operator.future] } }
    expect: false
  - name: a node request cannot carry an operator scope, even past an admin
    rule: can_approve_device
    input: { scopes: [operator.admin], request: { device: phone, roles: [node], scopes: [operator.read] } }
    expect: false
  - name: nor an operator request a node scope
    rule: can_approve_device
    input: { scopes: [operator.admin], request: { device: phone, roles: [operator], scopes: [node.camera] } }
    expect: false
  - name: with both roles, only operator scopes must be held
    rule: can_approve_device
    input: { scopes: [operator.pairing, operator.read], request: { device: phone, roles: [node, operator], scopes: [operator.read, node.camera] } }
    expect: true

  # Repairs
  - name: a repair with no scopes keeps the old ones, which the approver holds
    rule: can_approve_device
    input: { scopes: [operator.pairing, operator.read], existing_scopes: [operator.read], request: { device: phone, roles: [operator] } }
    expect: true
  - name: it fails when the approver lacks them
    rule: can_approve_device
    input: { scopes: [operator.pairing], existing_scopes: [operator.read], request: { device: phone, roles: [operator] } }
    expect: false
  - name: an admin token is not repaired by a lesser operator
    rule: can_approve_device
    input: { scopes: [operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write], existing_scopes: [operator.admin], request: { device: phone, roles: [operator] } }
    expect: false
  - name: an empty list inherits just the same
    rule: can_approve_device
    input: { scopes: [operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write], existing_scopes: [operator.admin], request: { device: phone, roles: [operator], scopes: [] } }
    expect: false
  - name: an admin repairs it
    rule: can_approve_device
    input: { scopes: [operator.admin], existing_scopes: [operator.admin], request: { device: phone, roles: [operator] } }
    expect: true
  - name: named scopes inherit nothing
    rule: can_approve_device
    input: { scopes: [operator.pairing, operator.read], existing_scopes: [operator.admin], request: { device: phone, roles: [operator], scopes: [operator.read] } }
    expect: true
  - name: with nothing to inherit, pairing is enough
    rule: can_approve_device
    input: { scopes: [operator.pairing], request: { device: phone, roles: [operator] } }
    expect: true

  # A paired device looks after itself
  - name: a device approves its own request
    rule: can_approve_device
    input: { scopes: [operator.pairing], own_device: phone, request: { device: phone, roles: [operator], scopes: [operator.pairing] } }
    expect: true
  - name: but cannot raise its own scopes
    rule: can_approve_device
    input: { scopes: [operator.pairing], own_device: phone, request: { device: phone, roles: [operator], scopes: [operator.write] } }
    expect: false
  - name: nor approve another's request
    rule: can_approve_device
    input: { scopes: [operator.pairing], own_device: laptop, request: { device: phone, roles: [operator], scopes: [operator.pairing] } }
    expect: false
  - name: unless it is an admin
    rule: can_approve_device
    input: { scopes: [operator.admin], own_device: laptop, request: { device: phone, roles: [operator], scopes: [operator.pairing] } }
    expect: true
  - name: managing starts with the pairing scope
    rule: can_manage_device
    input: { scopes: [operator.write], device: phone, own_device: phone }
    expect: false
  - name: a caller with no device token manages any device
    rule: can_manage_device
    input: { scopes: [operator.pairing], device: phone }
    expect: true
  - name: a device sees, rejects and removes its own entry
    rule: can_manage_device
    input: { scopes: [operator.pairing], device: phone, own_device: phone }
    expect: true
  - name: and nobody else's
    rule: can_manage_device
    input: { scopes: [operator.pairing], device: phone, own_device: laptop }
    expect: false
  - name: an admin device manages the others
    rule: can_manage_device
    input: { scopes: [operator.admin], device: phone, own_device: laptop }
    expect: true
  - name: an empty device id still confines the caller
    rule: can_manage_device
    input: { scopes: [operator.pairing], device: phone, own_device: "" }
    expect: false
  - name: a device id is text
    rule: can_manage_device
    input: { scopes: [operator.pairing], device: phone, own_device: false }
    invalid: true
  - name: a device rotates or revokes its own token
    rule: can_manage_device
    input: { scopes: [operator.pairing, operator.write], device: phone, own_device: phone, token_scopes: [operator.pairing, operator.read] }
    expect: true
  - name: but not another's
    rule: can_manage_device
    input: { scopes: [operator.pairing, operator.write], device: phone, own_device: laptop, token_scopes: [operator.read] }
    expect: false
  - name: nor a token stronger than the caller
    rule: can_manage_device
    input: { scopes: [operator.pairing], device: phone, own_device: phone, token_scopes: [operator.admin] }
    expect: false
  - name: which holds for callers without a device too
    rule: can_manage_device
    input: { scopes: [operator.pairing], device: phone, token_scopes: [operator.read] }
    expect: false
  - name: an admin rotates any operator token
    rule: can_manage_device
    input: { scopes: [operator.admin], device: phone, token_scopes: [operator.admin, operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write] }
    expect: true

  # Reconnecting
  - name: the same access needs no new approval
    rule: needs_upgrade
    input: { approved: { roles: [operator], scopes: [operator.read] }, requested: { roles: [operator], scopes: [operator.read] } }
    expect: false
  - name: nor does less
    rule: needs_upgrade
    input: { approved: { roles: [operator], scopes: [operator.read, operator.pairing] }, requested: { roles: [operator], scopes: [operator.read] } }
    expect: false
  - name: nor a scope that is implied
    rule: needs_upgrade
    input: { approved: { roles: [operator], scopes: [operator.write] }, requested: { roles: [operator], scopes: [operator.read] } }
    expect: false
  - name: nor any operator scope for an admin
    rule: needs_upgrade
    input: { approved: { roles: [operator], scopes: [operator.admin] }, requested: { roles: [operator], scopes: [operator.admin, operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write] } }
    expect: false
  - name: a broader scope does
    rule: needs_upgrade
    input: { approved: { roles: [operator], scopes: [operator.read] }, requested: { roles: [operator], scopes: [operator.write] } }
    expect: true
  - name: so does a new role, even for an admin
    rule: needs_upgrade
    input: { approved: { roles: [operator], scopes: [operator.admin] }, requested: { roles: [operator, node], scopes: [] } }
    expect: true
  - name: a node does not become an operator unnoticed
    rule: needs_upgrade
    input: { approved: { roles: [node], scopes: [] }, requested: { roles: [operator], scopes: [] } }
    expect: true

  # Approving a node
  - name: no commands take pairing alone
    rule: node_approval_scopes
    input: { commands: [] }
    expect: [operator.pairing]
  - name: ordinary commands add write
    rule: node_approval_scopes
    input: { commands: [camera.snap] }
    expect: [operator.pairing, operator.write]
  - name: system.run adds admin
    rule: node_approval_scopes
    input: { commands: [system.run] }
    expect: [operator.admin, operator.pairing]
  - name: system.run.prepare adds admin
    rule: node_approval_scopes
    input: { commands: [system.run.prepare] }
    expect: [operator.admin, operator.pairing]
  - name: system.which adds admin
    rule: node_approval_scopes
    input: { commands: [system.which] }
    expect: [operator.admin, operator.pairing]
  - name: one exec command among others is enough
    rule: node_approval_scopes
    input: { commands: [camera.snap, system.run] }
    expect: [operator.admin, operator.pairing]
  - name: other system commands are ordinary
    rule: node_approval_scopes
    input: { commands: [system.notify] }
    expect: [operator.pairing, operator.write]
  - name: pairing approves a node with no commands
    rule: can_approve_node
    input: { scopes: [operator.pairing], commands: [] }
    expect: true
  - name: but not one with commands
    rule: can_approve_node
    input: { scopes: [operator.pairing], commands: [camera.snap] }
    expect: false
  - name: pairing and write do
    rule: can_approve_node
    input: { scopes: [operator.pairing, operator.write], commands: [camera.snap] }
    expect: true
  - name: write alone does not pass the first gate
    rule: can_approve_node
    input: { scopes: [operator.write], commands: [camera.snap] }
    expect: false
  - name: a node that runs programs is beyond a non-admin
    rule: can_approve_node
    input: { scopes: [operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write], commands: [system.run] }
    expect: false
  - name: an admin approves it
    rule: can_approve_node
    input: { scopes: [operator.admin], commands: [system.run] }
    expect: true
