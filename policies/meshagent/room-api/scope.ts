/** What a participant token may call inside a room. An absent grant denies, and null means the same as absent. */
export interface ApiScope {
  livekit?: LivekitGrant | null;
  queues?: QueuesGrant | null;
  messaging?: MessagingGrant | null;
  dataset?: DatasetGrant | null;
  sqlite?: SqliteGrant | null;
  memory?: MemoryGrant | null;
  sync?: PathsGrant | null;
  storage?: PathsGrant | null;
  containers?: ContainersGrant | null;
  developer?: { logs?: Flag } | null;
  agents?: AgentsGrant | null;
  llm?: { models?: Allowlist } | null;
  admin?: { config?: Flag } | null;
  secrets?: object | null;
  tunnels?: { ports?: Allowlist } | null;
  services?: { list?: Flag } | null;
}

/** A call to a room API, with the scope of the token that makes it. */
export type Call<Arguments> = { scope: ApiScope } & Arguments;

/** On when unset, unless its field says otherwise. */
export type Flag = boolean | null;

/** Unset allows anything, and empty allows nothing. */
export type Allowlist = readonly string[] | null;

/** Unset is any namespace in a grant, and the root, `[]`, in a call. */
export type Namespace = readonly string[] | null;

export interface LivekitGrant {
  breakout_rooms?: Allowlist;
}

export interface QueuesGrant {
  list?: Flag;
  send?: Allowlist;
  receive?: Allowlist;
}

export interface MessagingGrant {
  broadcast?: Flag;
  list?: Flag;
  send?: Flag;
}

/** An entry for one named table, database or memory. */
export interface Entry {
  name: string;
  namespace?: Namespace;
}

export interface TableAccess {
  read?: Flag;
  /** Off when unset. */
  write?: Flag;
  /** Off when unset. */
  alter?: Flag;
}

export interface DatasetGrant {
  list_tables?: Flag;
  tables?: readonly (Entry & TableAccess)[] | null;
}

export interface SqliteGrant {
  create_database?: Flag;
  list_databases?: Flag;
  databases?: readonly DatabaseEntry[] | null;
}

export interface DatabaseEntry extends Entry {
  create_table?: Flag;
  /** Off when unset. */
  drop?: Flag;
  inspect?: Flag;
  list_tables?: Flag;
  execute?: Flag;
  tables?: readonly DatabaseTableEntry[] | null;
}

export interface DatabaseTableEntry extends TableAccess {
  database: string;
  table: string;
  namespace?: Namespace;
}

export interface MemoryGrant {
  list?: Flag;
  memories?: readonly MemoryEntry[] | null;
}

export interface MemoryEntry extends Entry {
  permissions?: MemoryPermissions | null;
}

export interface MemoryPermissions {
  create?: Flag;
  drop?: Flag;
  inspect?: Flag;
  query?: Flag;
  upsert?: Flag;
  ingest?: Flag;
  recall?: Flag;
  optimize?: Flag;
}

export interface PathsGrant {
  paths?: readonly PathEntry[] | null;
}

export interface PathEntry {
  path: string;
  /** Off when unset. */
  read_only?: Flag;
}

export interface ContainersGrant {
  use_containers?: Flag;
  logs?: Flag;
  pull?: Allowlist;
  run?: Allowlist;
  registry?: RegistryGrant | null;
}

export interface RegistryGrant {
  /** When unset, it follows from the other three. */
  list?: Allowlist;
  pull?: Allowlist;
  run?: Allowlist;
  write?: Allowlist;
}

export interface AgentsGrant {
  register_agent?: Flag;
  register_public_toolkit?: Flag;
  register_private_toolkit?: Flag;
  call?: Flag;
  use_agents?: Flag;
  use_tools?: Flag;
  allowed_toolkits?: Allowlist;
}
