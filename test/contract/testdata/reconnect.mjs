// Prints what a stock socket.io client hears, while the test stops and starts the hub under it.
import { io } from 'socket.io-client';

let resume = 'unread';
const socket = io(`${process.env.HUB_URL}/agents`, {
  auth: (answer) => answer({ token: process.env.TOKEN, resume }),
  reconnectionDelay: 100,
  reconnectionDelayMax: 300,
});
socket.on('message:new', ({ roomId, seq, body }) => {
  resume = `${roomId}:${seq}`;
  console.log(seq, body);
});
