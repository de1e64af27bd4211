import { policy } from "rolesmith";
import { can_call, can_read_talk_config, can_send_chat } from "./calls.js";
import { can_approve_device, can_manage_device, needs_upgrade } from "./devices.js";
import { can_approve_node, node_approval_scopes } from "./nodes.js";
import { effective_scopes, satisfies } from "./scopes.js";

export default policy("openclaw", {
  description: "What a client of an OpenClaw Gateway may call and approve.",
  rules: {
    satisfies,
    effective_scopes,
    can_call,
    can_send_chat,
    can_read_talk_config,
    can_approve_device,
    can_manage_device,
    needs_upgrade,
    node_approval_scopes,
    can_approve_node,
  },
});
