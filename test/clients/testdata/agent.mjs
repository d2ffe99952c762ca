// agent.py on the TypeScript client.
import { createHash, randomUUID } from "node:crypto";
import { once } from "node:events";
import { openAsBlob } from "node:fs";
import { clientCredentials, Hub, Permanent } from "agenthub-client";

const { ROLE, ROOM, QUEUE, LEASE, HANG, FILE, CLIENT_ID, CLIENT_SECRET } = process.env;
const hub = new Hub({ auth: CLIENT_SECRET ? clientCredentials(CLIENT_ID, CLIENT_SECRET) : undefined });

hub.onMessage({ addressed: true }, async (message, signal) => {
  console.log("handling", message.body);
  await message.reply(randomUUID());
  if (HANG) {
    console.log("hanging");
    await once(signal, "abort");
  }
});

hub.worker({ queue: QUEUE, parallel: 4, lease: Number(LEASE) }, ({ title }, signal) =>
  title.startsWith("job") ? work(title) : hub.withLock({ paths: [`${QUEUE}/${title}`] }, (_, signal) => work(title, signal), { signal }),
);

async function work(title, signal) {
  console.log("working", title);
  switch (title.split("-")[0]) {
    case "fail":
      throw new Error("it broke\0\ud800");
    case "permanent":
      throw new Permanent("it cannot work");
    case "huge":
      return "x".repeat(300_000);
    case "hang":
      if (!signal.aborted) await once(signal, "abort");
      console.log("cancelled", title);
      throw signal.reason;
  }
  return `did ${title}`;
}

const roles = {
  serve: () => hub.run(),

  async listen() {
    const onEvent = (event) => console.log(event === "agent:hello-ack" ? "connected" : event);
    for await (const message of hub.listen({ onEvent })) console.log("heard", message.id);
  },

  async script() {
    console.log("result", await hub.ask({ title: "a favour", queue: QUEUE }));

    const file = await hub.upload(await openAsBlob(FILE));
    await hub.send(ROOM, { attachments: [file.id] });
    const hash = createHash("sha256");
    for await (const chunk of hub.download(file.id)) hash.update(chunk);
    console.log("downloaded", hash.digest("hex"));

    await hub.send("no-such-room", "Hello").catch(({ status, code }) => console.log(`refused ${status} ${code}`));
  },

  async propose() {
    const { proposalId, digest } = await hub.propose({ intent: "Deploy" });
    console.log(`proposed ${proposalId} ${digest}\nwaiting`);
    console.log((await hub.proposal(proposalId, { wait: 90 })).status);
    console.log((await hub.apply(proposalId)).status);
  },
};
await roles[ROLE]();
