# How patterns match and statements combine.
format: 1

cases:
  # Actions
  - name: a module and a star cover its actions
    rule: allows
    input: { statements: [{ effect: allow, actions: ["workspace:*"], resources: ["*"] }], action: "workspace:update-member-role", resource: "workspace:production" }
    expect: true
  - name: likewise for connections
    rule: allows
    input: { statements: [{ effect: allow, actions: ["ai-connection:*"], resources: ["*"] }], action: "ai-connection:delete", resource: "workspace:production:environment:staging:ai-connection:openai" }
    expect: true
  - name: and no other module's
    rule: allows
    input: { statements: [{ effect: allow, actions: ["ai-connection:*"], resources: ["*"] }], action: "ai-resource:delete", resource: "workspace:production:environment:staging:ai-resource:chat" }
    expect: false
  - name: a star and an operation cover it in every module
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*:get"], resources: ["*"] }], action: "api-key:get", resource: "workspace:production:environment:staging:api-key:ci" }
    expect: true
  - name: but not a longer operation
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*:get"], resources: ["*"] }], action: "role:get-members", resource: "role:support" }
    expect: false
  - name: a question mark works in an action
    rule: allows
    input: { statements: [{ effect: allow, actions: ["user:?et"], resources: ["*"] }], action: "user:get", resource: "user:ana@example.com" }
    expect: true
  - name: letter case matters
    rule: allows
    input: { statements: [{ effect: allow, actions: ["User:get"], resources: ["*"] }], action: "user:get", resource: "user:ana@example.com" }
    expect: false

  # Resources
  - name: a star covers any workspace
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:*"] }], action: "workspace:get", resource: "workspace:production" }
    expect: true
  - name: it may stand for nothing
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:production*"] }], action: "workspace:get", resource: "workspace:production" }
    expect: true
  - name: it crosses colons
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:*"] }], action: "workspace:get", resource: "workspace:production:environment:staging:ai-connection:openai" }
    expect: true
  - name: and newlines
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:*"] }], action: "workspace:get", resource: "workspace:a\nb" }
    expect: true
  - name: a name covers that workspace
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:production"] }], action: "workspace:get", resource: "workspace:production" }
    expect: true
  - name: not one that starts the same
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:production"] }], action: "workspace:get", resource: "workspace:production-eu" }
    expect: false
  - name: nor a name that ends the same
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:production"] }], action: "workspace:get", resource: "role:workspace:production" }
    expect: false
  - name: nor one with a final newline
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:production"] }], action: "workspace:get", resource: "workspace:production\n" }
    expect: false
  - name: nor its own environments
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:production"] }], action: "workspace:get", resource: "workspace:production:environment:staging" }
    expect: false
  - name: two stars cover every environment
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:*:environment:*"] }], action: "workspace:get", resource: "workspace:production:environment:staging" }
    expect: true
  - name: but not the workspace above
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:*:environment:*"] }], action: "workspace:get", resource: "workspace:production" }
    expect: false
  - name: one environment can be named
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:production:environment:staging"] }], action: "workspace:get", resource: "workspace:production:environment:staging" }
    expect: true
  - name: which leaves out its siblings
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:production:environment:staging"] }], action: "workspace:get", resource: "workspace:production:environment:test" }
    expect: false
  - name: three stars cover every connection
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:*:environment:*:ai-connection:*"] }], action: "workspace:get", resource: "workspace:production:environment:staging:ai-connection:openai" }
    expect: true
  - name: and no API key
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:*:environment:*:ai-connection:*"] }], action: "workspace:get", resource: "workspace:production:environment:staging:api-key:ci" }
    expect: false
  - name: one connection can be named
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:production:environment:staging:ai-connection:openai"] }], action: "workspace:get", resource: "workspace:production:environment:staging:ai-connection:openai" }
    expect: true
  - name: a pattern that skips a level matches nothing
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:production:ai-connection:*"] }], action: "workspace:get", resource: "workspace:production:environment:staging:ai-connection:openai" }
    expect: false
  - name: a question mark is one character
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:team-?"] }], action: "workspace:get", resource: "workspace:team-a" }
    expect: true
  - name: not none
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:team-?"] }], action: "workspace:get", resource: "workspace:team-" }
    expect: false
  - name: nor two
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:team-?"] }], action: "workspace:get", resource: "workspace:team-ab" }
    expect: false
  - name: an emoji is one character
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:team-?"] }], action: "workspace:get", resource: "workspace:team-🚀" }
    expect: true
  - name: a dot is only a dot
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["user:ana@example.com"] }], action: "workspace:get", resource: "user:ana@exampleXcom" }
    expect: false
  - name: brackets are only brackets
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:[ab]"] }], action: "workspace:get", resource: "workspace:a" }
    expect: false
  - name: and match themselves
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:[a+b](c)"] }], action: "workspace:get", resource: "workspace:[a+b](c)" }
    expect: true
  - name: a star in a request is only a character
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:production"] }], action: "workspace:get", resource: "workspace:*" }
    expect: false

  # Collections
  - name: a pattern for items does not cover their collection
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["workspace:*"] }], action: "workspace:list", resource: workspace }
    expect: false
  - name: the bare name does
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: [workspace] }], action: "workspace:create", resource: workspace }
    expect: true

  # Combining
  - name: nothing is allowed by default
    rule: allows
    input: { action: "workspace:delete", resource: "workspace:production" }
    expect: false
  - name: an unknown role grants nothing
    rule: allows
    input: { roles: [owner, constructor], action: "workspace:delete", resource: "workspace:production" }
    expect: false
  - name: and spoils nothing
    rule: allows
    input: { roles: [owner, admin], action: "workspace:delete", resource: "workspace:production" }
    expect: true
  - name: a deny wins when it comes last
    rule: allows
    input: { statements: [{ effect: allow, actions: ["*"], resources: ["*"] }, { effect: deny, actions: ["workspace:delete"], resources: ["workspace:production"] }], action: "workspace:delete", resource: "workspace:production" }
    expect: false
  - name: and when it comes first
    rule: allows
    input: { statements: [{ effect: deny, actions: ["workspace:delete"], resources: ["workspace:production"] }, { effect: allow, actions: ["*"], resources: ["*"] }], action: "workspace:delete", resource: "workspace:production" }
    expect: false
  - name: a deny keeps to its resources
    rule: allows
    input: { statements: [{ effect: deny, actions: ["workspace:delete"], resources: ["workspace:production"] }, { effect: allow, actions: ["*"], resources: ["*"] }], action: "workspace:delete", resource: "workspace:test" }
    expect: true
  - name: a deny alone allows nothing else
    rule: allows
    input: { statements: [{ effect: deny, actions: ["workspace:delete"], resources: ["workspace:production"] }], action: "workspace:get", resource: "workspace:production" }
    expect: false
  - name: a request's deny beats a role
    rule: allows
    input: { roles: [admin], statements: [{ effect: deny, actions: ["workspace:delete"], resources: ["workspace:production"] }], action: "workspace:delete", resource: "workspace:production" }
    expect: false
  - name: one role's deny beats another's allow
    rule: allows
    input: { roles: [admin, power-user], action: "user:create", resource: user }
    expect: false
  - name: one statement must match both action and resource
    rule: allows
    input: { statements: [{ effect: allow, actions: ["workspace:delete"], resources: ["workspace:test"] }, { effect: allow, actions: ["workspace:get"], resources: ["workspace:production"] }], action: "workspace:delete", resource: "workspace:production" }
    expect: false

  # Ill-formed statements
  - name: an effect is lower case
    rule: allows
    input: { roles: [admin], statements: [{ effect: Allow, actions: ["*"], resources: ["*"] }], action: "workspace:delete", resource: "workspace:production" }
    invalid: true
  - name: a misspelt deny does not fall away
    rule: allows
    input: { roles: [admin], statements: [{ effect: Deny, actions: ["*"], resources: ["*"] }], action: "workspace:delete", resource: "workspace:production" }
    invalid: true
  - name: there is no third effect
    rule: allows
    input: { roles: [admin], statements: [{ effect: audit, actions: ["*"], resources: ["*"] }], action: "workspace:delete", resource: "workspace:production" }
    invalid: true
  - name: a statement needs an action
    rule: allows
    input: { roles: [admin], statements: [{ effect: deny, actions: [], resources: ["*"] }], action: "workspace:delete", resource: "workspace:production" }
    invalid: true
  - name: and its resources
    rule: allows
    input: { roles: [admin], statements: [{ effect: deny, actions: ["*"] }], action: "workspace:delete", resource: "workspace:production" }
    invalid: true
  - name: an unknown key is refused
    rule: allows
    input: { roles: [admin], statements: [{ effect: allow, actions: ["*"], resources: ["*"], condition: weekdays }], action: "workspace:delete", resource: "workspace:production" }
    invalid: true
