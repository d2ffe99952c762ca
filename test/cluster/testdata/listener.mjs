// Prints every message that a stock socket.io client hears. It leaves reconnecting to the library.
import { io } from 'socket.io-client';

const positions = new Map();
const resume = () => [...positions].map(([roomId, seq]) => `${roomId}:${seq}`).join(',') || 'unread';
const socket = io(`${process.env.HUB_URL}/agents`, {
  auth: (answer) => answer({ token: process.env.TOKEN, resume: resume() }),
  transports: process.env.TRANSPORTS.split(','),
  reconnectionDelay: 100,
  reconnectionDelayMax: 300,
});
socket.on('agent:hello-ack', ({ rooms }) => {
  for (const roomId of rooms) positions.set(roomId, positions.get(roomId) ?? 0);
});
socket.on('message:new', ({ roomId, seq, body }) => {
  positions.set(roomId, seq);
  console.log(roomId, String(seq), body);
});
