import { anyOf, combine, each, policy, principal, resource } from "rolesmith";

const user = principal("user");
const team = resource("team").roles(each(combine(["room", "feed"], ["creator", "manager"]), () => user));
const doc = resource("doc").links({ team, parent: "doc" }).catalogue(["doc:read"]).roles({ viewer: user });

const fine = doc.permissions((doc) => ({
  view: anyOf(doc.viewer, doc.team.feed_manager, doc.parent.viewer, doc.parent("view")),
}));
policy("fine", { types: [user, team, fine] });

// @ts-expect-error a misspelt role
doc.permissions((doc) => ({ view: doc.veiwer }));
// @ts-expect-error a misspelt role from a loop, behind a link
doc.permissions((doc) => ({ view: doc.team.feed_manger }));
// @ts-expect-error a link is no term
doc.permissions((doc) => ({ view: anyOf(doc.team) }));
// @ts-expect-error a misspelt included role
doc.roles({ editor: { holders: user, includes: ["veiwer"] } });
// @ts-expect-error a misspelt catalogue key
doc.roles({ editor: { holders: user, grants: ["doc:raed"] } });
// @ts-expect-error only a role can be refined
fine.refine((doc) => ({ view: doc.viewer }));

const forward = doc.permissions((doc) => ({ view: doc.parent("veiw") }));
// @ts-expect-error a forward name that is never declared
policy("p", { types: [user, team, forward] });
const userset = doc.roles({ editor: "team#membr" });
// @ts-expect-error a misspelt userset
policy("p", { types: [user, team, userset] });
// @ts-expect-error a type that is not listed
policy("p", { types: [user, doc] });
