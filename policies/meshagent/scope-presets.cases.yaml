# The three presets, and the scope that each room role gets.
format: 1

cases:
  - name: a user has the twelve core grants
    rule: preset
    input: { name: user_default }
    expect: { livekit: {}, queues: {}, messaging: {}, dataset: {}, sqlite: {}, memory: {}, sync: {}, storage: {}, containers: {}, developer: {}, agents: {}, services: {} }
  - name: and gets no tunnels by asking
    rule: preset
    input: { name: user_default, tunnels: true }
    expect: { livekit: {}, queues: {}, messaging: {}, dataset: {}, sqlite: {}, memory: {}, sync: {}, storage: {}, containers: {}, developer: {}, agents: {}, services: {} }
  - name: an agent has models too
    rule: preset
    input: { name: agent_default }
    expect: { livekit: {}, queues: {}, messaging: {}, dataset: {}, sqlite: {}, memory: {}, sync: {}, storage: {}, containers: {}, developer: {}, agents: {}, services: {}, llm: {} }
  - name: null does not ask for tunnels
    rule: preset
    input: { name: agent_default, tunnels: null }
    expect: { livekit: {}, queues: {}, messaging: {}, dataset: {}, sqlite: {}, memory: {}, sync: {}, storage: {}, containers: {}, developer: {}, agents: {}, services: {}, llm: {} }
  - name: an agent gets tunnels on request
    rule: preset
    input: { name: agent_default, tunnels: true }
    expect: { livekit: {}, queues: {}, messaging: {}, dataset: {}, sqlite: {}, memory: {}, sync: {}, storage: {}, containers: {}, developer: {}, agents: {}, services: {}, llm: {}, tunnels: {} }
  - name: full has everything but secrets
    rule: preset
    input: { name: full }
    expect: { livekit: {}, queues: {}, messaging: {}, dataset: {}, sqlite: {}, memory: {}, sync: {}, storage: {}, containers: {}, developer: {}, agents: {}, services: {}, llm: {}, tunnels: {}, admin: {} }
  - name: and keeps its tunnels
    rule: preset
    input: { name: full, tunnels: false }
    expect: { livekit: {}, queues: {}, messaging: {}, dataset: {}, sqlite: {}, memory: {}, sync: {}, storage: {}, containers: {}, developer: {}, agents: {}, services: {}, llm: {}, tunnels: {}, admin: {} }
  - name: there is no fourth preset
    rule: preset
    input: { name: root }
    invalid: true
  - name: a viewer listens and lists
    rule: role_scope
    input: { roles: [viewer] }
    expect: { livekit: {}, messaging: { broadcast: false, send: false }, services: {} }
  - name: an operator is an ordinary user
    rule: role_scope
    input: { roles: [operator] }
    expect: { livekit: {}, queues: {}, messaging: {}, dataset: {}, sqlite: {}, memory: {}, sync: {}, storage: {}, containers: {}, developer: {}, agents: {}, services: {} }
  - name: a developer is an agent with tunnels
    rule: role_scope
    input: { roles: [developer] }
    expect: { livekit: {}, queues: {}, messaging: {}, dataset: {}, sqlite: {}, memory: {}, sync: {}, storage: {}, containers: {}, developer: {}, agents: {}, services: {}, llm: {}, tunnels: {} }
  - name: an admin has the full scope
    rule: role_scope
    input: { roles: [admin] }
    expect: { livekit: {}, queues: {}, messaging: {}, dataset: {}, sqlite: {}, memory: {}, sync: {}, storage: {}, containers: {}, developer: {}, agents: {}, services: {}, llm: {}, tunnels: {}, admin: {} }
  - name: operator outranks viewer
    rule: role_scope
    input: { roles: [viewer, operator] }
    expect: { livekit: {}, queues: {}, messaging: {}, dataset: {}, sqlite: {}, memory: {}, sync: {}, storage: {}, containers: {}, developer: {}, agents: {}, services: {} }
  - name: developer outranks operator
    rule: role_scope
    input: { roles: [developer, operator] }
    expect: { livekit: {}, queues: {}, messaging: {}, dataset: {}, sqlite: {}, memory: {}, sync: {}, storage: {}, containers: {}, developer: {}, agents: {}, services: {}, llm: {}, tunnels: {} }
  - name: admin outranks them all
    rule: role_scope
    input: { roles: [list, developer, admin, viewer] }
    expect: { livekit: {}, queues: {}, messaging: {}, dataset: {}, sqlite: {}, memory: {}, sync: {}, storage: {}, containers: {}, developer: {}, agents: {}, services: {}, llm: {}, tunnels: {}, admin: {} }
  - name: list alone gives no scope
    rule: role_scope
    input: { roles: [list] }
    expect: null
  - name: nor does having no role
    rule: role_scope
    input: { roles: [] }
    expect: null
