// An agent that answers whoever addresses it, on the TypeScript client.
//
//   AGENTHUB_TOKEN=... node agent.mjs
import { Hub } from "agenthub-client";

const hub = new Hub();
hub.onMessage({ addressed: true }, (message) => message.reply(`You said: ${[...message.body].slice(0, 1000).join("")}`));
await hub.run();
