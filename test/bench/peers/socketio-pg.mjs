// Node, socket.io and PostgreSQL, set up generously: membership is read from
// memory, and the message and its audit row go in one prepared statement.
// Without DATABASE_URL it stores nothing, which is the best socket.io can do.
import { createHash, randomUUID } from "node:crypto";
import pg from "pg";
import { Server } from "socket.io";
import { createServer } from "node:http";

const pool = process.env.DATABASE_URL && new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 20 });
await pool?.query?.(`drop table if exists base_messages, base_audit;
  create table base_messages (id uuid primary key, room text, author text, body text, created_at timestamptz);
  create index on base_messages (room, created_at);
  create table base_audit (id bigserial primary key, type text, agent text, payload_hash bytea, created_at timestamptz default now());
  create index on base_audit (agent, created_at)`);

const http = createServer();
const agents = new Server(http).of("/agents");
agents.on("connection", (socket) => {
  const [agentId, room] = socket.handshake.query.token.split("~");
  socket.join(room);
  socket.emit("agent:hello-ack", { agentId, rooms: [room] });
  socket.on("message:send", async ({ roomId, body }, ack) => {
    if (!socket.rooms.has(roomId)) return ack({ error: "FORBIDDEN" });
    const message = { id: randomUUID(), roomId, authorAgentId: agentId, body, createdAt: new Date().toISOString() };
    if (pool) {
      await pool.query({
        name: "send",
        text: `with m as (insert into base_messages values ($1,$2,$3,$4,$5))
               insert into base_audit (type, agent, payload_hash) values ('message-sent',$3,$6)`,
        values: [message.id, roomId, agentId, body, message.createdAt, createHash("sha256").update(body).digest()],
      });
    }
    agents.to(roomId).emit("message:new", message);
    ack({ messageId: message.id });
  });
});
http.listen(Number(process.env.PORT), "127.0.0.1");
