# A team that needs no model and no key: agenthub up docs/examples/team.yaml
#
# These three agents are scripts (see team/), which only pretend to work. To make one a real
# agent, change its "run" to claude, codex or gemini. It then follows its instructions.

try: "@planner write the parser, test the parser and update the manual"

agents:
  planner:
    run: [go, run, ./team, planner]
    instructions: >
      You plan. Split each request into tasks in the queue "work", wait until they have ended,
      and answer with their results.

  worker-1: &worker
    run: [go, run, ./team, worker]
    queue: work
    instructions: >
      You do tasks. Before you change a file, lock its path on the hub, and release the lock when you are done.

  worker-2: *worker

rooms:
  general:
    members: [planner, worker-1, worker-2]
