// The Gateway's methods, by what they need. Every method that is not here needs `operator.admin`.

/** Sent by nodes, and never by operators. */
export const NODE_METHODS = [
  "node.canvas.capability.refresh",
  "node.event",
  "node.invoke.result",
  "node.pending.ack",
  "node.pending.drain",
  "node.pending.pull",
  "skills.bins",
];

/** Status, lists, logs and other calls that change nothing. */
export const READ_METHODS = [
  "agent.identity.get",
  "agents.files.get",
  "agents.files.list",
  "agents.list",
  "channels.status",
  "chat.history",
  "config.get",
  "config.schema.lookup",
  "cron.list",
  "cron.runs",
  "cron.status",
  "doctor.memory.status",
  "gateway.identity.get",
  "health",
  "last-heartbeat",
  "logs.tail",
  "models.list",
  "node.describe",
  "node.list",
  "sessions.get",
  "sessions.list",
  "sessions.messages.subscribe",
  "sessions.messages.unsubscribe",
  "sessions.preview",
  "sessions.resolve",
  "sessions.subscribe",
  "sessions.unsubscribe",
  "sessions.usage",
  "sessions.usage.logs",
  "sessions.usage.timeseries",
  "skills.status",
  "status",
  "system-presence",
  "talk.config",
  "tools.catalog",
  "tts.providers",
  "tts.status",
  "usage.cost",
  "usage.status",
  "voicewake.get",
];

/** Everyday actions: messages, tools, voice settings and commands for nodes. */
export const WRITE_METHODS = [
  "agent",
  "agent.wait",
  "browser.request",
  "chat.abort",
  "chat.send",
  "node.invoke",
  "node.pending.enqueue",
  "poll",
  "push.test",
  "send",
  "sessions.abort",
  "sessions.create",
  "sessions.send",
  "talk.mode",
  "tts.convert",
  "tts.disable",
  "tts.enable",
  "tts.setProvider",
  "voicewake.set",
  "wake",
];

/** Pairing records and device tokens. */
export const PAIRING_METHODS = [
  "device.pair.approve",
  "device.pair.list",
  "device.pair.reject",
  "device.pair.remove",
  "device.token.revoke",
  "device.token.rotate",
  "node.pair.approve",
  "node.pair.list",
  "node.pair.reject",
  "node.pair.request",
  "node.pair.verify",
  "node.rename",
];

/** Approvals of commands that are waiting to run. */
export const APPROVAL_METHODS = ["exec.approval.request", "exec.approval.resolve", "exec.approval.waitDecision"];
