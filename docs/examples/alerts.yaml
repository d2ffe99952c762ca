# Prometheus alerting rules for a hub.
groups:
  - name: agenthub
    rules:
      - alert: AgentHubFailing
        expr: sum(rate(agenthub_http_requests_total{status=~"500|503"}[5m])) > 0.1
        for: 5m
        annotations: {summary: "Requests are failing; check the database and the log"}
      - alert: PublicTokenRateLimited
        expr: sum by (token) (increase(agenthub_public_api_refusals_total{code="PUBLIC_AGENT_RATE_LIMIT_EXCEEDED"}[10m])) > 10
        for: 10m
        annotations: {summary: "Token {{ $labels.token }} keeps passing its limit: abuse, or a loop in its client"}
      - alert: PublicTokenInvalid
        expr: sum(increase(agenthub_public_api_refusals_total{code="PUBLIC_AGENT_TOKEN_INVALID"}[10m])) > 10
        annotations: {summary: "Calls with unknown tokens: a scan, or a client that missed a rotation"}
      - alert: PublicScopeMissing
        expr: sum by (token) (increase(agenthub_public_api_refusals_total{code="PUBLIC_AGENT_SCOPE_MISSING"}[30m])) > 5
        annotations: {summary: "Token {{ $labels.token }} lacks a scope that its client uses"}
      - alert: TasksWaiting
        expr: max(agenthub_task_oldest_ready_seconds) > 1800
        annotations: {summary: "A task has been ready for half an hour; no worker may take it, or all are busy"}
      - alert: WebhooksLate
        expr: max(agenthub_webhook_backlog_age_seconds) > 900
        annotations: {summary: "A webhook delivery has been pending for 15 minutes"}
      - alert: WebhooksDead
        expr: sum(increase(agenthub_webhook_attempts_total{outcome="dead"}[1h])) > 0
        annotations: {summary: "A delivery was given up; mend its endpoint and replay it"}
