# What each scope meets, what a role may call, and where scopes come from.
format: 1

cases:
  # Each scope against each requirement
  - { rule: satisfies, input: { scopes: [operator.admin], required: operator.admin }, expect: true }
  - { rule: satisfies, input: { scopes: [operator.admin], required: operator.approvals }, expect: true }
  - { rule: satisfies, input: { scopes: [operator.admin], required: operator.pairing }, expect: true }
  - { rule: satisfies, input: { scopes: [operator.admin], required: operator.read }, expect: true }
  - { rule: satisfies, input: { scopes: [operator.admin], required: operator.talk.secrets }, expect: true }
  - { rule: satisfies, input: { scopes: [operator.admin], required: operator.write }, expect: true }
  - { rule: satisfies, input: { scopes: [operator.approvals], required: operator.admin }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.approvals], required: operator.approvals }, expect: true }
  - { rule: satisfies, input: { scopes: [operator.approvals], required: operator.pairing }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.approvals], required: operator.read }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.approvals], required: operator.talk.secrets }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.approvals], required: operator.write }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.pairing], required: operator.admin }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.pairing], required: operator.approvals }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.pairing], required: operator.pairing }, expect: true }
  - { rule: satisfies, input: { scopes: [operator.pairing], required: operator.read }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.pairing], required: operator.talk.secrets }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.pairing], required: operator.write }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.read], required: operator.admin }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.read], required: operator.approvals }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.read], required: operator.pairing }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.read], required: operator.read }, expect: true }
  - { rule: satisfies, input: { scopes: [operator.read], required: operator.talk.secrets }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.read], required: operator.write }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.talk.secrets], required: operator.admin }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.talk.secrets], required: operator.approvals }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.talk.secrets], required: operator.pairing }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.talk.secrets], required: operator.read }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.talk.secrets], required: operator.talk.secrets }, expect: true }
  - { rule: satisfies, input: { scopes: [operator.talk.secrets], required: operator.write }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.write], required: operator.admin }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.write], required: operator.approvals }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.write], required: operator.pairing }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.write], required: operator.read }, expect: true }
  - { rule: satisfies, input: { scopes: [operator.write], required: operator.talk.secrets }, expect: false }
  - { rule: satisfies, input: { scopes: [operator.write], required: operator.write }, expect: true }
  - name: no scopes meet nothing
    rule: satisfies
    input: { scopes: [], required: operator.read }
    expect: false
  - name: a future scope is met by itself
    rule: satisfies
    input: { scopes: [operator.future], required: operator.future }
    expect: true
  - name: and by admin
    rule: satisfies
    input: { scopes: [operator.admin], required: operator.future }
    expect: true
  - name: and by nothing else
    rule: satisfies
    input: { scopes: [operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write], required: operator.future }
    expect: false
  - name: a scope does not cover longer names
    rule: satisfies
    input: { scopes: [operator.talk], required: operator.talk.secrets }
    expect: false
  - name: a star is not a wildcard
    rule: satisfies
    input: { scopes: ["operator.*"], required: operator.read }
    expect: false
  - name: admin stops at the operator scopes
    rule: satisfies
    input: { scopes: [operator.admin], required: node.camera }
    expect: false
  - name: a look-alike prefix is not an operator scope
    rule: satisfies
    input: { scopes: [operator.admin], required: operators.read }
    expect: false

  # Roles and the first gate
  - name: a node cannot call an operator method, whatever it holds
    rule: can_call
    input: { role: node, scopes: [operator.admin], method: status }
    expect: false
  - name: nor an unlisted one
    rule: can_call
    input: { role: node, scopes: [operator.admin], method: plugin.custom }
    expect: false
  - name: an operator cannot speak for a node
    rule: can_call
    input: { role: operator, scopes: [operator.admin, operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write], method: node.event }
    expect: false
  - name: an operator with no scopes reads nothing
    rule: can_call
    input: { role: operator, scopes: [], method: status }
    expect: false
  - name: a writer reads too
    rule: can_call
    input: { role: operator, scopes: [operator.write], method: logs.tail }
    expect: true
  - name: a reader relays no node commands
    rule: can_call
    input: { role: operator, scopes: [operator.read], method: node.invoke }
    expect: false
  - name: an admin reaches the pairing methods
    rule: can_call
    input: { role: operator, scopes: [operator.admin], method: device.token.rotate }
    expect: true
  - name: an admin changes the configuration
    rule: can_call
    input: { role: operator, scopes: [operator.admin], method: config.set }
    expect: true
  - name: nobody else does
    rule: can_call
    input: { role: operator, scopes: [operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write], method: config.set }
    expect: false
  - name: nor runs an update
    rule: can_call
    input: { role: operator, scopes: [operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write], method: update.run }
    expect: false
  - name: an unlisted method is for admins
    rule: can_call
    input: { role: operator, scopes: [operator.admin], method: plugin.custom }
    expect: true
  - name: even one named like an object member
    rule: can_call
    input: { role: operator, scopes: [operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write], method: constructor }
    expect: false
  - name: a client has one of two roles
    rule: can_call
    input: { role: admin, scopes: [operator.admin], method: status }
    invalid: true
  - name: scopes are a list
    rule: can_call
    input: { role: operator, scopes: operator.admin, method: status }
    invalid: true

  # Chat
  - name: a writer chats
    rule: can_send_chat
    input: { scopes: [operator.write], message: hello }
    expect: true
  - name: a reader does not
    rule: can_send_chat
    input: { scopes: [operator.read], message: hello }
    expect: false
  - name: a writer cannot set configuration
    rule: can_send_chat
    input: { scopes: [operator.write], message: "/config set theme=dark" }
    expect: false
  - name: nor unset it
    rule: can_send_chat
    input: { scopes: [operator.write], message: "/config unset theme" }
    expect: false
  - name: an admin can set it
    rule: can_send_chat
    input: { scopes: [operator.admin], message: "/config set theme=dark" }
    expect: true
  - name: and unset it
    rule: can_send_chat
    input: { scopes: [operator.admin], message: "/config unset theme" }
    expect: true
  - name: a writer may show it
    rule: can_send_chat
    input: { scopes: [operator.write], message: "/config show" }
    expect: true
  - name: capitals do not hide the command
    rule: can_send_chat
    input: { scopes: [operator.write], message: "/CONFIG Set theme=dark" }
    expect: false
  - name: nor does white space
    rule: can_send_chat
    input: { scopes: [operator.write], message: " \n/config\t set theme=dark" }
    expect: false
  - name: nor a colon
    rule: can_send_chat
    input: { scopes: [operator.write], message: "/config: set theme=dark" }
    expect: false
  - name: nor leaving out the arguments
    rule: can_send_chat
    input: { scopes: [operator.write], message: "/config set" }
    expect: false
  - name: talking about the command is only chat
    rule: can_send_chat
    input: { scopes: [operator.write], message: "try /config set theme=dark" }
    expect: true
  - name: a longer word is another command
    rule: can_send_chat
    input: { scopes: [operator.write], message: "/config settings" }
    expect: true
  - name: a missing message is not a harmless one
    rule: can_send_chat
    input: { scopes: [operator.write] }
    invalid: true

  # Talk configuration
  - name: a reader sees it without secrets
    rule: can_read_talk_config
    input: { scopes: [operator.read] }
    expect: true
  - name: a writer does not see the secrets
    rule: can_read_talk_config
    input: { scopes: [operator.write], include_secrets: true }
    expect: false
  - name: a reader with the secrets scope does
    rule: can_read_talk_config
    input: { scopes: [operator.read, operator.talk.secrets], include_secrets: true }
    expect: true
  - name: the secrets scope alone is not enough
    rule: can_read_talk_config
    input: { scopes: [operator.talk.secrets], include_secrets: true }
    expect: false
  - name: an admin sees them
    rule: can_read_talk_config
    input: { scopes: [operator.admin], include_secrets: true }
    expect: true

  # Authentication over HTTP
  - name: a shared secret gives all six scopes
    rule: effective_scopes
    input: { auth: shared_secret }
    expect: [operator.admin, operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write]
  - name: even to a caller who declares fewer
    rule: effective_scopes
    input: { auth: shared_secret, declared: [operator.read] }
    expect: [operator.admin, operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write]
  - name: or an empty list
    rule: effective_scopes
    input: { auth: shared_secret, declared: [] }
    expect: [operator.admin, operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write]
  - name: a trusted proxy keeps to what is declared
    rule: effective_scopes
    input: { auth: trusted_proxy, declared: [operator.write, operator.read, operator.write] }
    expect: [operator.read, operator.write]
  - name: so does private ingress
    rule: effective_scopes
    input: { auth: none, declared: [operator.read] }
    expect: [operator.read]
  - name: declaring nothing gives all six
    rule: effective_scopes
    input: { auth: none, declared: null }
    expect: [operator.admin, operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write]
  - name: declaring an empty list gives none
    rule: effective_scopes
    input: { auth: trusted_proxy, declared: [] }
    expect: []
  - name: an unknown mode is refused
    rule: effective_scopes
    input: { auth: password, declared: null }
    invalid: true
  - name: a proxy that leaves scopes out gives all six
    rule: effective_scopes
    input: { auth: trusted_proxy }
    expect: [operator.admin, operator.approvals, operator.pairing, operator.read, operator.talk.secrets, operator.write]
