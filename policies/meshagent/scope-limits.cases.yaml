# How the flags and lists inside a grant narrow it.
format: 1

cases:
  # Each flag turns off its own action.
  - { rule: queues, input: { scope: { queues: { list: false } }, action: list }, expect: false }
  - { rule: messaging, input: { scope: { messaging: { broadcast: false } }, action: broadcast }, expect: false }
  - { rule: messaging, input: { scope: { messaging: { list: false } }, action: list }, expect: false }
  - { rule: messaging, input: { scope: { messaging: { send: false } }, action: send }, expect: false }
  - { rule: dataset, input: { scope: { dataset: { list_tables: false } }, action: list_tables }, expect: false }
  - { rule: sqlite, input: { scope: { sqlite: { create_database: false } }, action: create_database }, expect: false }
  - { rule: sqlite, input: { scope: { sqlite: { list_databases: false } }, action: list_databases }, expect: false }
  - { rule: memory, input: { scope: { memory: { list: false } }, action: list }, expect: false }
  - { rule: containers, input: { scope: { containers: { logs: false } }, action: logs }, expect: false }
  - { rule: developer, input: { scope: { developer: { logs: false } }, action: logs }, expect: false }
  - { rule: agents, input: { scope: { agents: { register_agent: false } }, action: register_agent }, expect: false }
  - { rule: agents, input: { scope: { agents: { register_public_toolkit: false } }, action: register_public_toolkit }, expect: false }
  - { rule: agents, input: { scope: { agents: { register_private_toolkit: false } }, action: register_private_toolkit }, expect: false }
  - { rule: agents, input: { scope: { agents: { call: false } }, action: call }, expect: false }
  - { rule: agents, input: { scope: { agents: { use_agents: false } }, action: use_agents }, expect: false }
  - { rule: agents, input: { scope: { agents: { use_tools: false } }, action: use_tools }, expect: false }
  - { rule: admin, input: { scope: { admin: { config: false } }, action: config }, expect: false }
  - { rule: services, input: { scope: { services: { list: false } }, action: list }, expect: false }
  - { rule: sqlite, input: { scope: { sqlite: { databases: [{ name: shop, create_table: false }] } }, action: create_table, database: shop }, expect: false }
  - { rule: sqlite, input: { scope: { sqlite: { databases: [{ name: shop, drop: false }] } }, action: drop, database: shop }, expect: false }
  - { rule: sqlite, input: { scope: { sqlite: { databases: [{ name: shop, inspect: false }] } }, action: inspect, database: shop }, expect: false }
  - { rule: sqlite, input: { scope: { sqlite: { databases: [{ name: shop, list_tables: false }] } }, action: list_tables, database: shop }, expect: false }
  - { rule: sqlite, input: { scope: { sqlite: { databases: [{ name: shop, execute: false }] } }, action: execute, database: shop }, expect: false }
  - { rule: memory, input: { scope: { memory: { memories: [{ name: notes, permissions: { create: false } }] } }, action: create, name: notes }, expect: false }
  - { rule: memory, input: { scope: { memory: { memories: [{ name: notes, permissions: { drop: false } }] } }, action: drop, name: notes }, expect: false }
  - { rule: memory, input: { scope: { memory: { memories: [{ name: notes, permissions: { inspect: false } }] } }, action: inspect, name: notes }, expect: false }
  - { rule: memory, input: { scope: { memory: { memories: [{ name: notes, permissions: { query: false } }] } }, action: query, name: notes }, expect: false }
  - { rule: memory, input: { scope: { memory: { memories: [{ name: notes, permissions: { upsert: false } }] } }, action: upsert, name: notes }, expect: false }
  - { rule: memory, input: { scope: { memory: { memories: [{ name: notes, permissions: { ingest: false } }] } }, action: ingest, name: notes }, expect: false }
  - { rule: memory, input: { scope: { memory: { memories: [{ name: notes, permissions: { recall: false } }] } }, action: recall, name: notes }, expect: false }
  - { rule: memory, input: { scope: { memory: { memories: [{ name: notes, permissions: { optimize: false } }] } }, action: optimize, name: notes }, expect: false }

  # Breakout rooms, queues, messages and tunnels
  - name: a listed breakout room is open
    rule: livekit
    input: { scope: { livekit: { breakout_rooms: [lobby] } }, action: join_breakout_room, name: lobby }
    expect: true
  - name: an unlisted one is shut
    rule: livekit
    input: { scope: { livekit: { breakout_rooms: [stage] } }, action: join_breakout_room, name: lobby }
    expect: false
  - name: an empty list shuts them all
    rule: livekit
    input: { scope: { livekit: { breakout_rooms: [] } }, action: join_breakout_room, name: lobby }
    expect: false
  - name: a null list opens them all
    rule: livekit
    input: { scope: { livekit: { breakout_rooms: null } }, action: join_breakout_room, name: lobby }
    expect: true
  - name: breakout rooms have no wildcards
    rule: livekit
    input: { scope: { livekit: { breakout_rooms: ["*"] } }, action: join_breakout_room, name: lobby }
    expect: false
  - name: a token sends to a queue on its send list
    rule: queues
    input: { scope: { queues: { send: [jobs], receive: [results] } }, action: send, name: jobs }
    expect: true
  - name: and cannot receive from it
    rule: queues
    input: { scope: { queues: { send: [jobs], receive: [results] } }, action: receive, name: jobs }
    expect: false
  - name: it receives from a queue on its receive list
    rule: queues
    input: { scope: { queues: { send: [jobs], receive: [results] } }, action: receive, name: results }
    expect: true
  - name: and cannot send to it
    rule: queues
    input: { scope: { queues: { send: [jobs], receive: [results] } }, action: send, name: results }
    expect: false
  - name: one flag leaves the others on
    rule: messaging
    input: { scope: { messaging: { send: false } }, action: broadcast }
    expect: true
  - name: a null flag takes its default
    rule: messaging
    input: { scope: { messaging: { send: null } }, action: send }
    expect: true
  - name: a listed port opens
    rule: tunnels
    input: { scope: { tunnels: { ports: ["22", "8080"] } }, action: open, port: "8080" }
    expect: true
  - name: an unlisted port does not
    rule: tunnels
    input: { scope: { tunnels: { ports: ["22"] } }, action: open, port: "8080" }
    expect: false
  - name: an empty port list opens any port
    rule: tunnels
    input: { scope: { tunnels: { ports: [] } }, action: open, port: "8080" }
    expect: true

  # Datasets
  - name: a listed table can be read
    rule: dataset
    input: { scope: { dataset: { tables: [{ name: orders }] } }, action: read, table: orders }
    expect: true
  - name: but not written
    rule: dataset
    input: { scope: { dataset: { tables: [{ name: orders }] } }, action: write, table: orders }
    expect: false
  - name: nor altered
    rule: dataset
    input: { scope: { dataset: { tables: [{ name: orders }] } }, action: alter, table: orders }
    expect: false
  - name: alter can be turned on
    rule: dataset
    input: { scope: { dataset: { tables: [{ name: orders, alter: true }] } }, action: alter, table: orders }
    expect: true
  - name: writing does not bring reading back
    rule: dataset
    input: { scope: { dataset: { tables: [{ name: orders, read: false, write: true }] } }, action: read, table: orders }
    expect: false
  - name: an unlisted table is shut
    rule: dataset
    input: { scope: { dataset: { tables: [{ name: users }] } }, action: read, table: orders }
    expect: false
  - name: any entry for the table may allow
    rule: dataset
    input: { scope: { dataset: { tables: [{ name: orders }, { name: orders, write: true }] } }, action: write, table: orders }
    expect: true
  - name: an entry with no namespace covers all of them
    rule: dataset
    input: { scope: { dataset: { tables: [{ name: orders }] } }, action: read, table: orders, namespace: [eu] }
    expect: true
  - name: an entry covers its own namespace
    rule: dataset
    input: { scope: { dataset: { tables: [{ name: orders, namespace: [eu, west] }] } }, action: read, table: orders, namespace: [eu, west] }
    expect: true
  - name: not the same parts in another order
    rule: dataset
    input: { scope: { dataset: { tables: [{ name: orders, namespace: [eu, west] }] } }, action: read, table: orders, namespace: [west, eu] }
    expect: false
  - name: nor one beneath it
    rule: dataset
    input: { scope: { dataset: { tables: [{ name: orders, namespace: [eu] }] } }, action: read, table: orders, namespace: [eu, west] }
    expect: false
  - name: nor one that only joins to the same text
    rule: dataset
    input: { scope: { dataset: { tables: [{ name: orders, namespace: [eu, west] }] } }, action: read, table: orders, namespace: ["eu/west"] }
    expect: false
  - name: a call with no namespace is in the root
    rule: dataset
    input: { scope: { dataset: { tables: [{ name: orders, namespace: [] }] } }, action: read, table: orders }
    expect: true
  - name: and so is outside a named one
    rule: dataset
    input: { scope: { dataset: { tables: [{ name: orders, namespace: [eu] }] } }, action: read, table: orders }
    expect: false

  # SQLite
  - name: a listed database runs SQL
    rule: sqlite
    input: { scope: { sqlite: { databases: [{ name: shop }] } }, action: execute, database: shop }
    expect: true
  - name: but cannot be dropped
    rule: sqlite
    input: { scope: { sqlite: { databases: [{ name: shop }] } }, action: drop, database: shop }
    expect: false
  - name: until some entry says so
    rule: sqlite
    input: { scope: { sqlite: { databases: [{ name: shop }, { name: shop, drop: true }] } }, action: drop, database: shop }
    expect: true
  - name: an unlisted database is shut
    rule: sqlite
    input: { scope: { sqlite: { databases: [{ name: audit }] } }, action: inspect, database: shop }
    expect: false
  - name: so is one in another namespace
    rule: sqlite
    input: { scope: { sqlite: { databases: [{ name: shop, namespace: [eu] }] } }, action: inspect, database: shop, namespace: [us] }
    expect: false
  - name: with no table list, every table can be altered
    rule: sqlite
    input: { scope: { sqlite: { databases: [{ name: shop }] } }, action: alter, database: shop, table: orders }
    expect: true
  - name: with an empty one, none can be read
    rule: sqlite
    input: { scope: { sqlite: { databases: [{ name: shop, tables: [] }] } }, action: read, database: shop, table: orders }
    expect: false
  - name: a listed table can be read
    rule: sqlite
    input: { scope: { sqlite: { databases: [{ name: shop, tables: [{ database: shop, table: orders }] }] } }, action: read, database: shop, table: orders }
    expect: true
  - name: but not written
    rule: sqlite
    input: { scope: { sqlite: { databases: [{ name: shop, tables: [{ database: shop, table: orders }] }] } }, action: write, database: shop, table: orders }
    expect: false
  - name: any entry for the table may allow
    rule: sqlite
    input: { scope: { sqlite: { databases: [{ name: shop, tables: [{ database: shop, table: orders }] }, { name: shop, tables: [{ database: shop, table: orders, write: true }] }] } }, action: write, database: shop, table: orders }
    expect: true
  - name: a table entry overrides an open sibling
    rule: sqlite
    input: { scope: { sqlite: { databases: [{ name: shop }, { name: shop, tables: [{ database: shop, table: orders }] }] } }, action: write, database: shop, table: orders }
    expect: false
  - name: an entry for another table does not
    rule: sqlite
    input: { scope: { sqlite: { databases: [{ name: shop }, { name: shop, tables: [{ database: shop, table: users }] }] } }, action: write, database: shop, table: orders }
    expect: true
  - name: a table entry must name the same database
    rule: sqlite
    input: { scope: { sqlite: { databases: [{ name: shop, tables: [{ database: audit, table: orders }] }] } }, action: read, database: shop, table: orders }
    expect: false
  - name: and must sit under that database
    rule: sqlite
    input: { scope: { sqlite: { databases: [{ name: audit, tables: [{ database: shop, table: orders }] }] } }, action: read, database: shop, table: orders }
    expect: false
  - name: a table entry keeps to its namespace
    rule: sqlite
    input: { scope: { sqlite: { databases: [{ name: shop, tables: [{ database: shop, table: orders, namespace: [eu] }] }] } }, action: read, database: shop, table: orders, namespace: [us] }
    expect: false
  - name: an empty database list does not stop a new database
    rule: sqlite
    input: { scope: { sqlite: { databases: [] } }, action: create_database }
    expect: true

  # Memories
  - name: a listed memory allows everything, even drop
    rule: memory
    input: { scope: { memory: { memories: [{ name: notes }] } }, action: drop, name: notes }
    expect: true
  - name: one permission leaves the others on
    rule: memory
    input: { scope: { memory: { memories: [{ name: notes, permissions: { query: false } }] } }, action: drop, name: notes }
    expect: true
  - name: an unlisted memory is shut
    rule: memory
    input: { scope: { memory: { memories: [{ name: diary }] } }, action: drop, name: notes }
    expect: false
  - name: any entry for the memory may allow
    rule: memory
    input: { scope: { memory: { memories: [{ name: notes, permissions: { drop: false } }, { name: notes }] } }, action: drop, name: notes }
    expect: true
  - name: a memory entry keeps to its namespace
    rule: memory
    input: { scope: { memory: { memories: [{ name: notes, namespace: [eu] }] } }, action: drop, name: notes }
    expect: false

  # Sync and storage
  - name: a sync path covers itself
    rule: sync
    input: { scope: { sync: { paths: [{ path: "/plan" }] } }, action: write, path: "/plan" }
    expect: true
  - name: and nothing beneath
    rule: sync
    input: { scope: { sync: { paths: [{ path: "/plan" }] } }, action: read, path: "/plan/q1" }
    expect: false
  - name: unless it ends in a star
    rule: sync
    input: { scope: { sync: { paths: [{ path: "/plan/*" }] } }, action: write, path: "/plan/q1" }
    expect: true
  - name: a star in the middle is a character
    rule: sync
    input: { scope: { sync: { paths: [{ path: "/*/q1" }] } }, action: read, path: "/plan/q1" }
    expect: false
  - name: a read-only document can be read
    rule: sync
    input: { scope: { sync: { paths: [{ path: "/plan", read_only: true }] } }, action: read, path: "/plan" }
    expect: true
  - name: the first sync path decides a write
    rule: sync
    input: { scope: { sync: { paths: [{ path: "*", read_only: true }, { path: "/plan" }] } }, action: write, path: "/plan" }
    expect: false
  - name: a storage path is a prefix
    rule: storage
    input: { scope: { storage: { paths: [{ path: "/data" }] } }, action: write, path: "/database" }
    expect: true
  - name: what lies outside it is shut
    rule: storage
    input: { scope: { storage: { paths: [{ path: "/data" }] } }, action: read, path: "/logs" }
    expect: false
  - name: storage has no wildcards
    rule: storage
    input: { scope: { storage: { paths: [{ path: "/data/*" }] } }, action: read, path: "/data/a" }
    expect: false
  - name: a read-only file can be read
    rule: storage
    input: { scope: { storage: { paths: [{ path: "/data", read_only: true }] } }, action: read, path: "/data/a" }
    expect: true
  - name: an earlier read-only prefix stops a write
    rule: storage
    input: { scope: { storage: { paths: [{ path: "/", read_only: true }, { path: "/data" }] } }, action: write, path: "/data/a" }
    expect: false
  - name: a later one does not
    rule: storage
    input: { scope: { storage: { paths: [{ path: "/data" }, { path: "/", read_only: true }] } }, action: write, path: "/data/a" }
    expect: true
  - name: an empty path list shuts everything
    rule: storage
    input: { scope: { storage: { paths: [] } }, action: read, path: "/data" }
    expect: false

  # Containers. Without use_containers, nothing is allowed.
  - { rule: containers, input: { scope: { containers: { use_containers: false } }, action: use }, expect: false }
  - { rule: containers, input: { scope: { containers: { use_containers: false } }, action: logs }, expect: false }
  - { rule: containers, input: { scope: { containers: { use_containers: false } }, action: pull, image: "redis:7" }, expect: false }
  - { rule: containers, input: { scope: { containers: { use_containers: false } }, action: run, image: "redis:7" }, expect: false }
  - { rule: containers, input: { scope: { containers: { use_containers: false } }, action: registry_list, repository: "team/api" }, expect: false }
  - { rule: containers, input: { scope: { containers: { use_containers: false } }, action: registry_pull, repository: "team/api" }, expect: false }
  - { rule: containers, input: { scope: { containers: { use_containers: false } }, action: registry_run, repository: "team/api" }, expect: false }
  - { rule: containers, input: { scope: { containers: { use_containers: false } }, action: registry_write, repository: "team/api" }, expect: false }
  - name: an image is pulled by its exact tag
    rule: containers
    input: { scope: { containers: { pull: ["redis:7"] } }, action: pull, image: "redis:7" }
    expect: true
  - name: a bare name is not a prefix
    rule: containers
    input: { scope: { containers: { pull: [redis] } }, action: pull, image: "redis:7" }
    expect: false
  - name: a final star is
    rule: containers
    input: { scope: { containers: { run: ["redis:*"] } }, action: run, image: "redis:7" }
    expect: true
  - name: the run list limits running
    rule: containers
    input: { scope: { containers: { run: [] } }, action: run, image: "redis:7" }
    expect: false
  - name: and not pulling
    rule: containers
    input: { scope: { containers: { run: [] } }, action: pull, image: "redis:7" }
    expect: true
  - name: registry.list allows a repository under its prefix
    rule: containers
    input: { scope: { containers: { registry: { list: ["team/*"] } } }, action: registry_list, repository: "team/api" }
    expect: true
  - name: registry.list refuses the rest
    rule: containers
    input: { scope: { containers: { registry: { list: ["other/*"] } } }, action: registry_list, repository: "team/api" }
    expect: false
  - name: registry.pull allows a repository under its prefix
    rule: containers
    input: { scope: { containers: { registry: { pull: ["team/*"] } } }, action: registry_pull, repository: "team/api" }
    expect: true
  - name: registry.pull refuses the rest
    rule: containers
    input: { scope: { containers: { registry: { pull: ["other/*"] } } }, action: registry_pull, repository: "team/api" }
    expect: false
  - name: registry.run allows a repository under its prefix
    rule: containers
    input: { scope: { containers: { registry: { run: ["team/*"] } } }, action: registry_run, repository: "team/api" }
    expect: true
  - name: registry.run refuses the rest
    rule: containers
    input: { scope: { containers: { registry: { run: ["other/*"] } } }, action: registry_run, repository: "team/api" }
    expect: false
  - name: registry.write allows a repository under its prefix
    rule: containers
    input: { scope: { containers: { registry: { write: ["team/*"] } } }, action: registry_write, repository: "team/api" }
    expect: true
  - name: registry.write refuses the rest
    rule: containers
    input: { scope: { containers: { registry: { write: ["other/*"] } } }, action: registry_write, repository: "team/api" }
    expect: false
  - name: what may be written may be listed
    rule: containers
    input: { scope: { containers: { registry: { pull: [], write: ["team/api"] } } }, action: registry_list, repository: "team/api" }
    expect: true
  - name: an unset list adds nothing to the listing
    rule: containers
    input: { scope: { containers: { registry: { run: ["other/*"] } } }, action: registry_list, repository: "team/api" }
    expect: false
  - name: an explicit listing replaces the implied one
    rule: containers
    input: { scope: { containers: { registry: { list: [], pull: ["*"] } } }, action: registry_list, repository: "team/api" }
    expect: false

  # Toolkits and models
  - name: a listed toolkit can be used
    rule: agents
    input: { scope: { agents: { allowed_toolkits: [search] } }, action: use_toolkit, name: search }
    expect: true
  - name: an unlisted one cannot
    rule: agents
    input: { scope: { agents: { allowed_toolkits: [mail] } }, action: use_toolkit, name: search }
    expect: false
  - name: nor a listed one without use_tools
    rule: agents
    input: { scope: { agents: { use_tools: false, allowed_toolkits: [search] } }, action: use_toolkit, name: search }
    expect: false
  - name: a model is listed with its provider
    rule: llm
    input: { scope: { llm: { models: ["acme/small"] } }, action: use_model, provider: acme, model: small }
    expect: true
  - name: a star covers a whole provider
    rule: llm
    input: { scope: { llm: { models: ["acme/*"] } }, action: use_model, provider: acme, model: large }
    expect: true
  - name: and no other provider
    rule: llm
    input: { scope: { llm: { models: ["acme/*"] } }, action: use_model, provider: acme2, model: large }
    expect: false
  - name: a provider alone covers nothing
    rule: llm
    input: { scope: { llm: { models: [acme] } }, action: use_model, provider: acme, model: small }
    expect: false
  - name: spaces around the names are dropped
    rule: llm
    input: { scope: { llm: { models: ["acme/small"] } }, action: use_model, provider: " acme", model: "small " }
    expect: true
  - name: a blank model is refused
    rule: llm
    input: { scope: { llm: { models: null } }, action: use_model, provider: acme, model: " " }
    expect: false
  - name: so is a blank provider
    rule: llm
    input: { scope: { llm: { models: null } }, action: use_model, provider: "", model: small }
    expect: false

  # Ill-typed calls
  - name: an unknown action is refused
    rule: messaging
    input: { scope: { messaging: {} }, action: shout }
    invalid: true
  - name: a send must name its queue
    rule: queues
    input: { scope: { queues: {} }, action: send }
    invalid: true
  - name: a flag is not text
    rule: admin
    input: { scope: { admin: { config: "false" } }, action: config }
    invalid: true
  - name: a grant is not a boolean
    rule: secrets
    input: { scope: { secrets: false }, action: use }
    invalid: true
  - name: a port is not a number
    rule: tunnels
    input: { scope: { tunnels: {} }, action: open, port: 8080 }
    invalid: true
  - name: a namespace is not one string
    rule: dataset
    input: { scope: { dataset: {} }, action: read, table: orders, namespace: eu }
    invalid: true
