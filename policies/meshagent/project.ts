import { combine, each, resource } from "rolesmith";
import { anyone } from "./principals.js";

const areas = combine(
  [
    "room",
    "agent",
    "repository",
    "feed",
    "oauth_client",
    "api_key",
    "service",
    "service_account",
    "mailbox",
    "route",
    "scheduled_task",
    "feed_subscription",
    "llm_logger",
  ],
  ["creator", "inventory", "manager"],
);

function describeArea(role: string): string {
  const things = role.replace(/_[a-z]+$/, "").replaceAll("_", " ");
  const verb = role.endsWith("creator") ? "Adds" : role.endsWith("inventory") ? "Browses" : "Administers";
  return `${verb} any ${things} in the project.`;
}

/** The outer boundary, which rooms, agents, feeds and the rest belong to. */
export const project = resource("project")
  .roles({
    owner: { holders: anyone, includes: ["admin"], description: "The project is theirs." },
    /** Counted among the project's people, so a grant to project#member reaches them. */
    member: anyone,
    /** Counted among the project's agents, so a grant to project#agent reaches them. */
    agent: anyone,
    /** Counted among the project's service accounts, so a grant to project#service_account reaches them. */
    service_account: anyone,
    /** Has every project role, apart from ownership and the three kinds of membership. */
    admin: {
      holders: anyone,
      includes: [
        "developer",
        ...areas,
        "session_inventory",
        "participant_token_creator",
        "llm_proxy_user",
        "usage_reporter",
        "billing_manager",
        "group_manager",
      ],
    },
    /** Runs the project from day to day. */
    developer: {
      holders: anyone,
      includes: [
        ...combine(["room", "agent", "repository", "feed"], ["inventory", "manager"]),
        ...combine(["service", "mailbox", "route", "scheduled_task", "feed_subscription", "llm_logger"], ["inventory"]),
        "usage_reporter",
        "service_account_creator",
        "service_account_inventory",
        "participant_token_creator",
      ],
    },
    ...each(areas, (role) => ({ holders: anyone, description: describeArea(role) })),
    /** Browses the project's sessions. */
    session_inventory: anyone,
    /** Issues the tokens that let a participant into a room or an agent. */
    participant_token_creator: anyone,
    /** Sends requests through the project's LLM and OAuth proxies. */
    llm_proxy_user: anyone,
    /** Submits and reads usage figures. */
    usage_reporter: anyone,
    /** Looks after billing. */
    billing_manager: anyone,
    /** Administers any group in the project. */
    group_manager: anyone,
  })
  .iam({ collection: "projects", get: "admin", set: "admin" });
