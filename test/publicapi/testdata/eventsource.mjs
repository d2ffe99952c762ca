// An EventSource holds the stream through a stop and a resume, and prints the events that it hears.
import { EventSource } from 'eventsource';

const { STREAM, TOKEN, SWITCH, ADMIN_TOKEN } = process.env;
const enable = (enabled) => fetch(SWITCH, { method: 'POST', headers: { Authorization: `Bearer ${ADMIN_TOKEN}` }, body: JSON.stringify({ enabled }) });

const source = new EventSource(STREAM, {
  fetch: (url, init) => fetch(url, { ...init, headers: { ...init.headers, Authorization: `Bearer ${TOKEN}` } }),
});
let opened = 0;
// The second connection is made during the stop.
source.onopen = () => ++opened <= 2 && enable(opened === 2);
source.onerror = () => {
  if (source.readyState === EventSource.CLOSED) throw new Error('the EventSource gave up');
};
source.onmessage = ({ data }) => {
  const { enabled } = JSON.parse(data).payload;
  console.log(enabled);
  if (enabled) source.close();
};
