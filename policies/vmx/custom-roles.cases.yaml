# Roles that are stored at run time, each as a VM-X policy document.
format: 1

roles:
  connector:
    $schema: https://vm-x.ai/schema/role-policy.json
    statements:
      - effect: allow
        actions: ["ai-connection:create", "ai-connection:get"]
        resources: ["workspace:*:environment:*:ai-connection:*"]
      - effect: deny
        actions: ["workspace:delete"]
        resources: ["workspace:*"]
  staging-caller:
    $schema: https://vm-x.ai/schema/role-policy.json
    statements:
      - effect: allow
        actions: ["completion:execute"]
        resources: ["workspace:*:environment:staging:completion"]
  support-lead:
    $schema: https://vm-x.ai/schema/role-policy.json
    statements:
      - effect: allow
        actions: ["role:assign"]
        resources: ["role:support"]

cases:
  - name: a stored role allows what it lists
    rule: allows
    input: { roles: [connector], action: "ai-connection:get", resource: "workspace:production:environment:staging:ai-connection:openai" }
    expect: true
  - name: and no other action
    rule: allows
    input: { roles: [connector], action: "ai-connection:delete", resource: "workspace:production:environment:staging:ai-connection:openai" }
    expect: false
  - name: its pattern for connections leaves out the collection that create is asked of
    rule: allows
    input: { roles: [connector], action: "ai-connection:create", resource: "workspace:production:environment:staging:ai-connection" }
    expect: false
  - name: it gives nothing to someone who does not hold it
    rule: allows
    input: { roles: [staging-caller], action: "ai-connection:get", resource: "workspace:production:environment:staging:ai-connection:openai" }
    expect: false
  - name: its deny beats a default role
    rule: allows
    input: { roles: [admin, connector], action: "workspace:delete", resource: "workspace:production" }
    expect: false
  - name: but only for its holders
    rule: allows
    input: { roles: [admin], action: "workspace:delete", resource: "workspace:production" }
    expect: true
  - name: a user has the allows of all their roles
    rule: allows
    input: { roles: [read-only, connector, staging-caller], action: "completion:execute", resource: "workspace:production:environment:staging:completion" }
    expect: true
  - name: a role can keep to one environment
    rule: allows
    input: { roles: [staging-caller], action: "completion:execute", resource: "workspace:production:environment:live:completion" }
    expect: false
  - name: assigning is asked of the role that is handed out
    rule: allows
    input: { roles: [support-lead], action: "role:assign", resource: "role:support" }
    expect: true
  - name: so other roles stay out of reach
    rule: allows
    input: { roles: [support-lead], action: "role:assign", resource: "role:admin" }
    expect: false
