# All 51 project roles, asked of an owner, an admin and a developer.
# Each user holds the one role in their name.
format: 1

facts:
  - { subject: "user:owner", relation: owner, resource: "project:p1" }
  - { subject: "user:admin", relation: admin, resource: "project:p1" }
  - { subject: "user:developer", relation: developer, resource: "project:p1" }
  - { subject: "user:member", relation: member, resource: "project:p1" }
  - { subject: "user:room_manager", relation: room_manager, resource: "project:p1" }
  - { subject: "user:room_creator", relation: room_creator, resource: "project:p1" }
  - { subject: "user:billing_manager", relation: billing_manager, resource: "project:p1" }

cases:
  # An owner has all that an admin has. Membership is granted on its own.
  - { check: { subject: "user:owner", permission: owner, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: member, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:owner", permission: agent, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:owner", permission: service_account, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:owner", permission: admin, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: developer, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: room_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: room_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: room_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: session_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: agent_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: agent_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: agent_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: repository_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: repository_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: repository_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: feed_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: feed_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: feed_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: oauth_client_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: oauth_client_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: oauth_client_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: api_key_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: api_key_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: api_key_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: service_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: service_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: service_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: service_account_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: service_account_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: service_account_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: participant_token_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: mailbox_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: mailbox_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: mailbox_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: route_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: route_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: route_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: scheduled_task_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: scheduled_task_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: scheduled_task_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: feed_subscription_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: feed_subscription_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: feed_subscription_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: llm_logger_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: llm_logger_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: llm_logger_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: llm_proxy_user, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: usage_reporter, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: billing_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:owner", permission: group_manager, resource: "project:p1" }, expect: true }

  # An admin has every role but owner and the three kinds of membership.
  - { check: { subject: "user:admin", permission: owner, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:admin", permission: member, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:admin", permission: agent, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:admin", permission: service_account, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:admin", permission: admin, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: developer, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: room_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: room_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: room_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: session_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: agent_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: agent_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: agent_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: repository_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: repository_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: repository_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: feed_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: feed_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: feed_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: oauth_client_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: oauth_client_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: oauth_client_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: api_key_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: api_key_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: api_key_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: service_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: service_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: service_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: service_account_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: service_account_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: service_account_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: participant_token_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: mailbox_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: mailbox_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: mailbox_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: route_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: route_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: route_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: scheduled_task_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: scheduled_task_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: scheduled_task_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: feed_subscription_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: feed_subscription_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: feed_subscription_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: llm_logger_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: llm_logger_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: llm_logger_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: llm_proxy_user, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: usage_reporter, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: billing_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:admin", permission: group_manager, resource: "project:p1" }, expect: true }

  # A developer has 18 operational roles, and no others.
  - { check: { subject: "user:developer", permission: owner, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: member, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: agent, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: service_account, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: admin, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: developer, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: room_creator, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: room_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: room_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: session_inventory, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: agent_creator, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: agent_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: agent_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: repository_creator, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: repository_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: repository_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: feed_creator, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: feed_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: feed_manager, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: oauth_client_creator, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: oauth_client_inventory, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: oauth_client_manager, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: api_key_creator, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: api_key_inventory, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: api_key_manager, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: service_creator, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: service_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: service_manager, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: service_account_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: service_account_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: service_account_manager, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: participant_token_creator, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: mailbox_creator, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: mailbox_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: mailbox_manager, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: route_creator, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: route_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: route_manager, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: scheduled_task_creator, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: scheduled_task_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: scheduled_task_manager, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: feed_subscription_creator, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: feed_subscription_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: feed_subscription_manager, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: llm_logger_creator, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: llm_logger_inventory, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: llm_logger_manager, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: llm_proxy_user, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: usage_reporter, resource: "project:p1" }, expect: true }
  - { check: { subject: "user:developer", permission: billing_manager, resource: "project:p1" }, expect: false }
  - { check: { subject: "user:developer", permission: group_manager, resource: "project:p1" }, expect: false }

  # Narrow roles stand alone.
  - name: a narrow role can be granted by itself
    check: { subject: "user:billing_manager", permission: billing_manager, resource: "project:p1" }
    expect: true
  - name: inheritance does not run upwards
    check: { subject: "user:billing_manager", permission: admin, resource: "project:p1" }
    expect: false
  - name: managing rooms does not include their inventory
    check: { subject: "user:room_manager", permission: room_inventory, resource: "project:p1" }
    expect: false
  - name: managing rooms does not include creating them
    check: { subject: "user:room_manager", permission: room_creator, resource: "project:p1" }
    expect: false
  - name: creating rooms does not include managing them
    check: { subject: "user:room_creator", permission: room_manager, resource: "project:p1" }
    expect: false
  - name: a member is a member
    check: { subject: "user:member", permission: member, resource: "project:p1" }
    expect: true
  - name: membership alone creates nothing
    check: { subject: "user:member", permission: room_creator, resource: "project:p1" }
    expect: false
  - name: an owner is nobody in another project
    check: { subject: "user:owner", permission: admin, resource: "project:p2" }
    expect: false
