# For each of the 16 grants: an empty one allows every action, and an absent or null one denies.
format: 1

cases:
  # livekit
  - { rule: livekit, input: { scope: { livekit: {} }, action: join_breakout_room, name: lobby }, expect: true }
  - { rule: livekit, input: { scope: {}, action: join_breakout_room, name: lobby }, expect: false }
  - { rule: livekit, input: { scope: { livekit: null }, action: join_breakout_room, name: lobby }, expect: false }

  # queues
  - { rule: queues, input: { scope: { queues: {} }, action: list }, expect: true }
  - { rule: queues, input: { scope: { queues: {} }, action: send, name: jobs }, expect: true }
  - { rule: queues, input: { scope: { queues: {} }, action: receive, name: jobs }, expect: true }
  - { rule: queues, input: { scope: {}, action: list }, expect: false }
  - { rule: queues, input: { scope: { queues: null }, action: list }, expect: false }

  # messaging
  - { rule: messaging, input: { scope: { messaging: {} }, action: broadcast }, expect: true }
  - { rule: messaging, input: { scope: { messaging: {} }, action: list }, expect: true }
  - { rule: messaging, input: { scope: { messaging: {} }, action: send }, expect: true }
  - { rule: messaging, input: { scope: {}, action: broadcast }, expect: false }
  - { rule: messaging, input: { scope: { messaging: null }, action: broadcast }, expect: false }

  # dataset
  - { rule: dataset, input: { scope: { dataset: {} }, action: list_tables }, expect: true }
  - { rule: dataset, input: { scope: { dataset: {} }, action: read, table: orders }, expect: true }
  - { rule: dataset, input: { scope: { dataset: {} }, action: write, table: orders }, expect: true }
  - { rule: dataset, input: { scope: { dataset: {} }, action: alter, table: orders }, expect: true }
  - { rule: dataset, input: { scope: {}, action: list_tables }, expect: false }
  - { rule: dataset, input: { scope: { dataset: null }, action: list_tables }, expect: false }

  # sqlite
  - { rule: sqlite, input: { scope: { sqlite: {} }, action: create_database }, expect: true }
  - { rule: sqlite, input: { scope: { sqlite: {} }, action: list_databases }, expect: true }
  - { rule: sqlite, input: { scope: { sqlite: {} }, action: create_table, database: shop }, expect: true }
  - { rule: sqlite, input: { scope: { sqlite: {} }, action: drop, database: shop }, expect: true }
  - { rule: sqlite, input: { scope: { sqlite: {} }, action: inspect, database: shop }, expect: true }
  - { rule: sqlite, input: { scope: { sqlite: {} }, action: list_tables, database: shop }, expect: true }
  - { rule: sqlite, input: { scope: { sqlite: {} }, action: execute, database: shop }, expect: true }
  - { rule: sqlite, input: { scope: { sqlite: {} }, action: read, database: shop, table: orders }, expect: true }
  - { rule: sqlite, input: { scope: { sqlite: {} }, action: write, database: shop, table: orders }, expect: true }
  - { rule: sqlite, input: { scope: { sqlite: {} }, action: alter, database: shop, table: orders }, expect: true }
  - { rule: sqlite, input: { scope: {}, action: create_database }, expect: false }
  - { rule: sqlite, input: { scope: { sqlite: null }, action: create_database }, expect: false }

  # memory
  - { rule: memory, input: { scope: { memory: {} }, action: list }, expect: true }
  - { rule: memory, input: { scope: { memory: {} }, action: create, name: notes }, expect: true }
  - { rule: memory, input: { scope: { memory: {} }, action: drop, name: notes }, expect: true }
  - { rule: memory, input: { scope: { memory: {} }, action: inspect, name: notes }, expect: true }
  - { rule: memory, input: { scope: { memory: {} }, action: query, name: notes }, expect: true }
  - { rule: memory, input: { scope: { memory: {} }, action: upsert, name: notes }, expect: true }
  - { rule: memory, input: { scope: { memory: {} }, action: ingest, name: notes }, expect: true }
  - { rule: memory, input: { scope: { memory: {} }, action: recall, name: notes }, expect: true }
  - { rule: memory, input: { scope: { memory: {} }, action: optimize, name: notes }, expect: true }
  - { rule: memory, input: { scope: {}, action: list }, expect: false }
  - { rule: memory, input: { scope: { memory: null }, action: list }, expect: false }

  # sync
  - { rule: sync, input: { scope: { sync: {} }, action: read, path: "/plan" }, expect: true }
  - { rule: sync, input: { scope: { sync: {} }, action: write, path: "/plan" }, expect: true }
  - { rule: sync, input: { scope: {}, action: read, path: "/plan" }, expect: false }
  - { rule: sync, input: { scope: { sync: null }, action: read, path: "/plan" }, expect: false }

  # storage
  - { rule: storage, input: { scope: { storage: {} }, action: read, path: "/plan" }, expect: true }
  - { rule: storage, input: { scope: { storage: {} }, action: write, path: "/plan" }, expect: true }
  - { rule: storage, input: { scope: {}, action: read, path: "/plan" }, expect: false }
  - { rule: storage, input: { scope: { storage: null }, action: read, path: "/plan" }, expect: false }

  # containers
  - { rule: containers, input: { scope: { containers: {} }, action: use }, expect: true }
  - { rule: containers, input: { scope: { containers: {} }, action: logs }, expect: true }
  - { rule: containers, input: { scope: { containers: {} }, action: pull, image: "redis:7" }, expect: true }
  - { rule: containers, input: { scope: { containers: {} }, action: run, image: "redis:7" }, expect: true }
  - { rule: containers, input: { scope: { containers: {} }, action: registry_list, repository: "team/api" }, expect: true }
  - { rule: containers, input: { scope: { containers: {} }, action: registry_pull, repository: "team/api" }, expect: true }
  - { rule: containers, input: { scope: { containers: {} }, action: registry_run, repository: "team/api" }, expect: true }
  - { rule: containers, input: { scope: { containers: {} }, action: registry_write, repository: "team/api" }, expect: true }
  - { rule: containers, input: { scope: {}, action: use }, expect: false }
  - { rule: containers, input: { scope: { containers: null }, action: use }, expect: false }

  # developer
  - { rule: developer, input: { scope: { developer: {} }, action: logs }, expect: true }
  - { rule: developer, input: { scope: {}, action: logs }, expect: false }
  - { rule: developer, input: { scope: { developer: null }, action: logs }, expect: false }

  # agents
  - { rule: agents, input: { scope: { agents: {} }, action: register_agent }, expect: true }
  - { rule: agents, input: { scope: { agents: {} }, action: register_public_toolkit }, expect: true }
  - { rule: agents, input: { scope: { agents: {} }, action: register_private_toolkit }, expect: true }
  - { rule: agents, input: { scope: { agents: {} }, action: call }, expect: true }
  - { rule: agents, input: { scope: { agents: {} }, action: use_agents }, expect: true }
  - { rule: agents, input: { scope: { agents: {} }, action: use_tools }, expect: true }
  - { rule: agents, input: { scope: { agents: {} }, action: use_toolkit, name: search }, expect: true }
  - { rule: agents, input: { scope: {}, action: register_agent }, expect: false }
  - { rule: agents, input: { scope: { agents: null }, action: register_agent }, expect: false }

  # llm
  - { rule: llm, input: { scope: { llm: {} }, action: use_model, provider: acme, model: small }, expect: true }
  - { rule: llm, input: { scope: {}, action: use_model, provider: acme, model: small }, expect: false }
  - { rule: llm, input: { scope: { llm: null }, action: use_model, provider: acme, model: small }, expect: false }

  # admin
  - { rule: admin, input: { scope: { admin: {} }, action: config }, expect: true }
  - { rule: admin, input: { scope: {}, action: config }, expect: false }
  - { rule: admin, input: { scope: { admin: null }, action: config }, expect: false }

  # secrets
  - { rule: secrets, input: { scope: { secrets: {} }, action: use }, expect: true }
  - { rule: secrets, input: { scope: {}, action: use }, expect: false }
  - { rule: secrets, input: { scope: { secrets: null }, action: use }, expect: false }

  # tunnels
  - { rule: tunnels, input: { scope: { tunnels: {} }, action: open, port: "8080" }, expect: true }
  - { rule: tunnels, input: { scope: {}, action: open, port: "8080" }, expect: false }
  - { rule: tunnels, input: { scope: { tunnels: null }, action: open, port: "8080" }, expect: false }

  # services
  - { rule: services, input: { scope: { services: {} }, action: list }, expect: true }
  - { rule: services, input: { scope: {}, action: list }, expect: false }
  - { rule: services, input: { scope: { services: null }, action: list }, expect: false }
