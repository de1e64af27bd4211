# Every feed permission, asked of each feed role and of the project roles that bear on it.
# Each user holds the one role in their name.
format: 1

facts:
  - { subject: "project:p1", relation: project, resource: "feed:main" }
  - { subject: "project:p2", relation: project, resource: "feed:elsewhere" }
  - { subject: "user:reader", relation: reader, resource: "feed:main" }
  - { subject: "user:subscriber", relation: subscriber, resource: "feed:main" }
  - { subject: "user:publisher", relation: publisher, resource: "feed:main" }
  - { subject: "user:manager", relation: manager, resource: "feed:main" }
  - { subject: "user:list", relation: list, resource: "feed:main" }
  - { subject: "user:project-feed_creator", relation: feed_creator, resource: "project:p1" }
  - { subject: "user:project-feed_inventory", relation: feed_inventory, resource: "project:p1" }
  - { subject: "user:project-feed_manager", relation: feed_manager, resource: "project:p1" }
  - { subject: "user:project-developer", relation: developer, resource: "project:p1" }
  - { subject: "user:project-admin", relation: admin, resource: "project:p1" }
  - { subject: "user:project-owner", relation: owner, resource: "project:p1" }

cases:
  # can_read takes reader / subscriber / publisher / manager on the feed.
  - { check: { subject: "user:reader", permission: can_read, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:subscriber", permission: can_read, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:publisher", permission: can_read, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:manager", permission: can_read, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:list", permission: can_read, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_creator", permission: can_read, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_inventory", permission: can_read, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_manager", permission: can_read, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-developer", permission: can_read, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-admin", permission: can_read, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-owner", permission: can_read, resource: "feed:main" }, expect: false }

  # accessible takes reader / subscriber / publisher / manager / list on the feed.
  - { check: { subject: "user:reader", permission: accessible, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:subscriber", permission: accessible, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:publisher", permission: accessible, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:manager", permission: accessible, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:list", permission: accessible, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:project-feed_creator", permission: accessible, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_inventory", permission: accessible, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_manager", permission: accessible, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-developer", permission: accessible, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-admin", permission: accessible, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-owner", permission: accessible, resource: "feed:main" }, expect: false }

  # can_subscribe takes subscriber / manager on the feed.
  - { check: { subject: "user:reader", permission: can_subscribe, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:subscriber", permission: can_subscribe, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:publisher", permission: can_subscribe, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:manager", permission: can_subscribe, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:list", permission: can_subscribe, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_creator", permission: can_subscribe, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_inventory", permission: can_subscribe, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_manager", permission: can_subscribe, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-developer", permission: can_subscribe, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-admin", permission: can_subscribe, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-owner", permission: can_subscribe, resource: "feed:main" }, expect: false }

  # can_publish takes publisher / manager on the feed.
  - { check: { subject: "user:reader", permission: can_publish, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:subscriber", permission: can_publish, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:publisher", permission: can_publish, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:manager", permission: can_publish, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:list", permission: can_publish, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_creator", permission: can_publish, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_inventory", permission: can_publish, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_manager", permission: can_publish, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-developer", permission: can_publish, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-admin", permission: can_publish, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-owner", permission: can_publish, resource: "feed:main" }, expect: false }

  # can_inventory takes feed_inventory on its project.
  - { check: { subject: "user:reader", permission: can_inventory, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:subscriber", permission: can_inventory, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:publisher", permission: can_inventory, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:manager", permission: can_inventory, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:list", permission: can_inventory, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_creator", permission: can_inventory, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_inventory", permission: can_inventory, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:project-feed_manager", permission: can_inventory, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-developer", permission: can_inventory, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:project-admin", permission: can_inventory, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:project-owner", permission: can_inventory, resource: "feed:main" }, expect: true }

  # can_manage takes manager on the feed, or feed_manager on its project.
  - { check: { subject: "user:reader", permission: can_manage, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:subscriber", permission: can_manage, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:publisher", permission: can_manage, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:manager", permission: can_manage, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:list", permission: can_manage, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_creator", permission: can_manage, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_inventory", permission: can_manage, resource: "feed:main" }, expect: false }
  - { check: { subject: "user:project-feed_manager", permission: can_manage, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:project-developer", permission: can_manage, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:project-admin", permission: can_manage, resource: "feed:main" }, expect: true }
  - { check: { subject: "user:project-owner", permission: can_manage, resource: "feed:main" }, expect: true }

  # Where access stops.
  - name: a user with no role sees nothing
    check: { subject: "user:stranger", permission: accessible, resource: "feed:main" }
    expect: false
  - name: a role on one feed says nothing of another
    check: { subject: "user:manager", permission: can_manage, resource: "feed:elsewhere" }
    expect: false
  - name: an owner does not manage another project's feed
    check: { subject: "user:project-owner", permission: can_manage, resource: "feed:elsewhere" }
    expect: false
  - name: project roles do not reach any feed that has no project
    check: { subject: "user:project-owner", permission: can_inventory, resource: "feed:unlinked" }
    expect: false
  - name: a role on the feed does not climb to its project
    check: { subject: "user:manager", permission: feed_manager, resource: "project:p1" }
    expect: false
