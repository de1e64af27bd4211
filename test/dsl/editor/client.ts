import { connect, load } from "../../../generated/meshagent/index.js";

declare const id: string;
const wide = [{ subject: "user:ana", relation: "admin", resource: "room:r1" }];
const authz = await load({ facts: wide });

authz.check(`user:${id}`, "can_debug", `room:${id}`) satisfies boolean;
authz.check(id, "can_read", id, { facts: wide });
authz.checkMany([
  { subject: "user:ana", permission: "can_debug", resource: "room:r1" },
  { subject: "user:ana", permission: "can_read", resource: "feed:f1" },
]) satisfies boolean[];
authz.checkMany([id].map((room) => ({ subject: id, permission: "can_use", resource: `room:${room}` })));
authz.write({ add: [{ subject: "group:eng#member", relation: "viewer", resource: `room:${id}` }], remove: wide });
connect("http://127.0.0.1:8181").check("user:ana", "admin", "room:r1") satisfies Promise<boolean>;

// @ts-expect-error a room's permission, asked of a feed
authz.check("user:ana", "can_debug", "feed:f1");
// @ts-expect-error the same, with an id that is only known at run time
authz.check("user:ana", "can_debug", `feed:${id}`);
// @ts-expect-error the same, in a batch
authz.checkMany([{ subject: "user:ana", permission: "can_debug", resource: "feed:f1" }]);
// @ts-expect-error an unknown type
authz.check("usr:ana", "can_use", "room:r1");
// @ts-expect-error a misspelt role
authz.write({ add: [{ subject: "user:ana", relation: "admn", resource: "room:r1" }] });
// @ts-expect-error only a service account may hold this role
await load({ facts: [{ subject: "user:ana", relation: "use_proxy", resource: "secret:s" }] });
