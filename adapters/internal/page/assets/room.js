// Keeps a window of a room's messages on the page: it grows as messages come and as the reader scrolls, and stays small.
import { startComposer } from "./composer.js";
import { load, pause, post, untilVisible } from "./hub.js";

const mostMessages = 300;
const home = document.querySelector(".room").dataset.home;
const scroller = document.querySelector(".scroller");
const list = scroller.querySelector(".transcript");
const newest = document.getElementById("newest");
const readForm = document.getElementById("read");

// known is the room's state as last heard: its newest seq, whether it is paused, and how much is erased or removed.
let known = { ...list.dataset };
let readSeq = Number(readForm?.elements.from.value);

const messagesOf = (root) => [...root.querySelectorAll(".message")];
const seqOf = (message) => Number(message?.dataset.seq ?? 0);
const lastSeq = () => seqOf(messagesOf(list).at(-1));
const isBehind = () => lastSeq() > 0 && lastSeq() < Number(known.seq);
// The scroller is reversed, so that it stays at its end by itself. It counts from there.
const isAtEnd = () => scroller.scrollTop > -40;
const firstInView = () => messagesOf(list).find((message) => message.getBoundingClientRect().bottom > scroller.getBoundingClientRect().top);
const fetchMessages = async (path) => (await load(home + path))?.querySelector(".transcript");

// keepingPlace makes a change without moving a message on the screen, even if the change replaces it.
function keepingPlace(message, change) {
  const top = message?.getBoundingClientRect().top;
  change();
  const same = message && document.getElementById(message.id);
  if (same) scroller.scrollTop += same.getBoundingClientRect().top - top;
}

function setLink(name, text, query, place) {
  const link = list.querySelector(`.${name}`) ?? Object.assign(document.createElement("a"), { className: name, textContent: text });
  link.href = home + query;
  if (!link.isConnected) list[place](link);
}

// tidy follows every change of the window.
function tidy() {
  if (isBehind()) setLink("later", "Later messages", `?after=${lastSeq()}`, "append");
  else list.querySelector(".later")?.remove();
  const timeOf = (message) => Date.parse(message.querySelector("time").dateTime);
  for (const [i, message] of messagesOf(list).entries()) {
    const previous = i > 0 && message.previousElementSibling;
    const continues = previous && previous.dataset.author === message.dataset.author && timeOf(message) - timeOf(previous) < 120_000;
    message.classList.toggle("continued", continues && !message.querySelector(".quote, .also-for"));
  }
}

function prepend(fresh) {
  list.querySelector(".earlier")?.remove();
  list.prepend(...fresh.querySelectorAll(".earlier, p.start, .message"));
  for (const message of messagesOf(list).slice(mostMessages)) message.remove();
  tidy();
}

function append(fresh) {
  const last = lastSeq();
  const added = messagesOf(fresh).filter((message) => seqOf(message) > last);
  if (added.length > 0) list.querySelector(".empty")?.remove();
  list.append(...added, ...list.querySelectorAll(".later"));
  const surplus = messagesOf(list).slice(0, -mostMessages);
  for (const message of surplus) message.remove();
  if (surplus.length > 0) {
    list.querySelector(".start")?.remove();
    setLink("earlier", "Earlier messages", `?before=${messagesOf(list)[0].dataset.id}`, "prepend");
  }
  tidy();
}

function replace(fresh) {
  list.replaceChildren(...fresh.children);
  tidy();
}

// One change at a time, since each decides what to fetch from what the window holds.
let queue = Promise.resolve();
function inTurn(change) {
  const done = queue.then(change);
  queue = done.catch(() => {});
  return done;
}

async function showNewest() {
  const fresh = isBehind() && (await fetchMessages(""));
  if (fresh) replace(fresh);
  scroller.scrollTop = 0;
  history.replaceState(null, "", home);
  viewChanged();
}

// extend loads the messages past an end of the window that is near the screen.
async function extend() {
  const view = scroller.getBoundingClientRect();
  const link = [...list.querySelectorAll(".earlier, .later")].find((end) => {
    const { top } = end.getBoundingClientRect();
    return top > view.top - 400 && top < view.bottom + 400;
  });
  if (!link) return;
  const fresh = await fetchMessages(link.search);
  if (fresh) keepingPlace(firstInView(), () => (link.matches(".earlier") ? prepend(fresh) : append(fresh)));
  await pause(fresh ? 150 : 3000);
  viewChanged();
}

let extensionWaits = false;
function viewChanged() {
  newest.hidden = !isBehind() && (isAtEnd() || (scroller.scrollTop > -scroller.clientHeight && !(lastSeq() > readSeq)));
  if (extensionWaits) return;
  extensionWaits = true;
  inTurn(() => {
    extensionWaits = false;
    return extend();
  });
}

// hear applies the hub's news, and reports whether it could.
async function hear(news) {
  for (const message of messagesOf(list)) {
    if (seqOf(message) <= Number(news.dataset.removed)) message.remove();
  }
  const following = !isBehind() && isAtEnd();
  const added = messagesOf(news);
  const joinsOn = added.length === 0 || seqOf(added[0]) <= lastSeq() + 1;
  // An erased message must leave the screen wherever it is, and any quote of it too.
  if (news.dataset.erasures !== known.erasures || Number(news.dataset.seq) < Number(known.seq) || (following && !joinsOn)) {
    const fresh = await fetchMessages(following ? "" : `?at=${seqOf(firstInView())}`);
    if (!fresh) return false;
    known = { ...news.dataset, seq: fresh.dataset.seq };
    keepingPlace(following ? null : firstInView(), () => replace(fresh));
    return true;
  }
  known = { ...news.dataset };
  const fits = following || messagesOf(list).length + added.length <= mostMessages;
  keepingPlace(following ? null : firstInView(), () => (joinsOn && fits ? append(news) : tidy()));
  if (following) scroller.scrollTop = 0;
  return true;
}

async function follow() {
  for (;;) {
    await untilVisible();
    const news = await fetchMessages(`/live?${new URLSearchParams(known)}`);
    const heard = news && (await inTurn(() => hear(news)));
    viewChanged();
    document.getElementById("connection").hidden = Boolean(heard);
    document.getElementById("paused").hidden = known.paused !== "true";
    await pause(heard ? 400 : 5000); // a busy room must not use up the reader's rate limit
  }
}

// markRead moves the read position to the last message that has been on the screen.
async function markRead() {
  for (;;) {
    await untilVisible();
    const { bottom } = scroller.getBoundingClientRect();
    const seq = seqOf(messagesOf(list).findLast((message) => message.getBoundingClientRect().top < bottom));
    if (seq > readSeq) {
      readForm.elements.seq.value = seq;
      readSeq = await post(readForm.action, new URLSearchParams(new FormData(readForm))).then(() => seq, () => readSeq);
    }
    await pause(1000);
  }
}

scroller.addEventListener("scroll", viewChanged, { passive: true });
scroller.addEventListener("click", (event) => {
  const control = event.target.closest("summary, a.quote, .earlier, .later");
  const quoted = control?.matches(".quote") && document.getElementById(control.hash.slice(1));
  if (!control || (control.matches(".quote") && !quoted)) return;
  event.preventDefault();
  if (quoted) {
    location.replace(control.hash);
  } else if (control.matches("summary")) {
    // In a reversed scroller a message would grow upward, out of sight.
    keepingPlace(control.closest(".message"), () => control.parentElement.toggleAttribute("open"));
    if (!control.parentElement.open) control.scrollIntoView({ block: "nearest" });
  }
});

newest.addEventListener("click", (event) => {
  event.preventDefault();
  inTurn(showNewest);
});

tidy();
if (readForm) {
  if (readSeq > 0) document.getElementById(`m${readSeq + 1}`)?.classList.add("first-unread");
  startComposer(home, () => inTurn(showNewest));
  markRead();
}
if (new URLSearchParams(location.search).has("at")) document.getElementById(location.hash.slice(1))?.scrollIntoView({ block: "center" });
follow();
viewChanged();
