-- Counts the last week's commands, answered chats and connector messages, by token and UTC day.
-- Reads and refusals log no event, so look for those in the metrics.
SELECT to_char(to_timestamp(created_at / 1000) AT TIME ZONE 'UTC', 'YYYY-MM-DD') AS day, workspace_id, actor_id AS token, count(*) AS calls
FROM event_log
WHERE created_at > (extract(epoch FROM now() - interval '7 days') * 1000)::bigint
  AND (event_type = 'CONNECTOR_INBOUND_RECEIVED'
    OR event_type IN ('AGENT_COMMAND_DRAFT_CREATED', 'AGENT_CHAT_RESPONSE_GENERATED') AND payload::json ->> 'channel' IS NULL)
GROUP BY 1, 2, 3
ORDER BY 1 DESC, 4 DESC;
