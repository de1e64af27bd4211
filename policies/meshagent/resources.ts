import { anyOf, resource } from "rolesmith";
import { anyone } from "./principals.js";
import { project } from "./project.js";

/** Rooms, agents and repositories have the same five roles. */
const accessRoles = {
  /** Looks on, with a narrow API scope. */
  viewer: anyone,
  /** Works in it, with an ordinary user's API scope. */
  operator: anyone,
  /** Builds in it, with an agent's API scope and tunnels. */
  developer: anyone,
  /** Is in charge of it, with the whole API scope. */
  admin: anyone,
  /** Sees that it exists, and nothing more. */
  list: anyone,
};

/** A shared space where people and agents work. */
export const room = resource("room")
  .links({ project })
  .roles(accessRoles)
  .permissions((room) => {
    const can_use = anyOf(room.viewer, room.operator, room.developer, room.admin);
    return {
      can_use,
      accessible: anyOf(room.list, can_use),
      can_inventory: room.project.room_inventory,
      can_debug: anyOf(room.developer, room.admin, room.project.room_manager),
      can_manage: anyOf(room.admin, room.project.room_manager),
    };
  })
  .iam({ collection: "rooms", get: "can_manage", set: "can_manage" });

/** A managed agent: a resource, and a subject too. */
export const agent = resource("agent")
  .links({ project })
  .roles(accessRoles)
  .permissions((agent) => {
    const can_use = anyOf(agent.viewer, agent.operator, agent.developer, agent.admin);
    return {
      can_use,
      accessible: anyOf(agent.list, can_use),
      can_inventory: agent.project.agent_inventory,
      can_manage: anyOf(agent.admin, agent.project.agent_manager),
    };
  })
  .iam({ collection: "agents", get: "can_manage" });

/** Where a project keeps container images. */
export const repository = resource("repository")
  .links({ project })
  .roles(accessRoles)
  .permissions((repository) => {
    const can_use = anyOf(repository.viewer, repository.operator, repository.developer, repository.admin);
    return {
      can_use,
      accessible: anyOf(repository.list, can_use),
      can_inventory: repository.project.repository_inventory,
      can_manage: anyOf(repository.admin, repository.project.repository_manager),
    };
  })
  .iam({ collection: "repositories", get: "can_manage", set: "can_manage" });

/** Subjects who are given access together. Groups may nest. */
export const group = resource("group")
  .links({ project })
  .roles({
    /** Gets whatever the group is given. */
    member: anyone,
    /** Decides who is in the group. */
    manager: anyone,
  })
  .permissions((group) => ({ can_manage: anyOf(group.manager, group.project.group_manager) }))
  .iam({ collection: "groups", get: "can_manage", set: "can_manage" });

/** A stream of items. */
export const feed = resource("feed")
  .links({ project })
  .roles({
    /** Reads items. */
    reader: anyone,
    /** Reads items and follows new ones. */
    subscriber: anyone,
    /** Reads items and posts new ones. */
    publisher: anyone,
    /** Does everything with the feed. */
    manager: anyone,
    /** Sees that the feed exists, and nothing more. */
    list: anyone,
  })
  .permissions((feed) => {
    const can_read = anyOf(feed.reader, feed.subscriber, feed.publisher, feed.manager);
    return {
      can_read,
      accessible: anyOf(feed.list, can_read),
      can_subscribe: anyOf(feed.subscriber, feed.manager),
      can_publish: anyOf(feed.publisher, feed.manager),
      can_inventory: feed.project.feed_inventory,
      can_manage: anyOf(feed.manager, feed.project.feed_manager),
    };
  })
  .iam({ collection: "feeds", get: "can_manage", set: "can_manage" });

/** An identity for software: a resource, and a subject too. */
export const serviceAccount = resource("service_account").links({ project }).roles({
  /** Starts services and agents under this identity. */
  run_service_as: anyone,
  /** Reads the values of its secrets. */
  secret_accessor: anyone,
  /** Changes its secrets. */
  secret_manager: anyone,
  /** Sees which secrets it has. */
  secret_list: anyone,
  /** Uses the secrets that are proxied to it. */
  use_proxy_secrets: anyone,
});

/** A person's secret, which they can lend to a service account. */
export const secret = resource("secret").roles({
  /** Uses the secret through the proxy. */
  use_proxy: serviceAccount,
});
