// The pages work without this script. It adds live updates, local times and copying.
// It never builds markup: what it inserts was rendered, and escaped, by the hub.

const refreshEvery = 10_000;
const mostMessages = 500;

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

// A browser opens few connections to a host, so a hidden tab must not hold one.
async function untilVisible() {
  while (document.hidden) {
    await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
  }
}

function localizeTimes(root) {
  const thisYear = new Date().getFullYear();
  for (const time of root.querySelectorAll("time")) {
    const date = new Date(time.dateTime);
    const year = date.getFullYear() === thisYear ? undefined : "numeric";
    time.textContent = date.toLocaleString([], { year, month: "short", day: "numeric", hour: "2-digit", minute: "2-digit" });
    time.title = time.dateTime;
  }
}

// load returns a page or a part of one, or null if the hub cannot give it now.
async function load(address) {
  try {
    const response = await fetch(address, { redirect: "manual" });
    if (response.type === "opaqueredirect" || [401, 404].includes(response.status)) {
      location.reload(); // the sign-in has ended, or what the page shows is gone
    }
    if (!response.ok) return null;
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    localizeTimes(page);
    return page;
  } catch {
    return null;
  }
}

// refresh keeps the marked parts of the page current, except one that is in use. A mark may ask for fewer milliseconds.
async function refresh() {
  const asked = [...document.querySelectorAll("[data-refresh]")].map((part) => Number(part.dataset.refresh) || refreshEvery);
  for (;;) {
    await pause(Math.min(...asked));
    await untilVisible();
    const page = await load(location.href);
    for (const part of document.querySelectorAll("[data-refresh]")) {
      const fresh = page?.getElementById(part.id);
      if (fresh && !part.matches(":focus-within") && !part.querySelector("[open], [popover]:popover-open")) part.replaceWith(fresh);
    }
  }
}

// merge appends what is new, which leaves a selection and the scroll position alone.
function merge(shown, fresh) {
  const last = Number(shown.dataset.seq);
  const added = [...fresh.querySelectorAll(".message")].filter((message) => Number(message.dataset.seq) > last);
  const gap = added.length > 0 && Number(added[0].dataset.seq) !== last + 1;
  if (last === 0 || gap || fresh.dataset.revision !== shown.dataset.revision || shown.querySelector(".empty") || shown.children.length > mostMessages) {
    shown.replaceWith(fresh);
  } else {
    shown.append(...added);
    Object.assign(shown.dataset, fresh.dataset);
  }
}

async function follow(log) {
  const badge = document.getElementById("connection");
  const report = (state) => {
    if (badge.textContent !== state) Object.assign(badge, { className: `badge ${state}`, textContent: state, hidden: false });
  };
  report("live");
  for (;;) {
    await untilVisible();
    const shown = log.querySelector(".transcript");
    const fresh = (await load(`${log.dataset.live}?${new URLSearchParams({ ...shown.dataset })}`))?.querySelector(".transcript");
    report(fresh ? "live" : "reconnecting");
    if (fresh) {
      document.getElementById("paused").hidden = fresh.dataset.paused !== "true";
      merge(shown, fresh);
    }
    await pause(fresh ? 500 : 5000); // a busy room must not use up the admin's rate limit
  }
}

async function copy(button) {
  const source = document.getElementById(button.dataset.copy);
  try {
    await navigator.clipboard.writeText(source.textContent);
    button.textContent = "Copied";
  } catch {
    getSelection().selectAllChildren(source); // there is no clipboard over plain HTTP
    button.textContent = "Selected";
  }
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset.copy) copy(target);
});

document.addEventListener("keydown", ({ target, key, ctrlKey, metaKey }) => {
  if (key === "Enter" && (ctrlKey || metaKey) && target.matches("textarea")) target.form.querySelector("button").click();
});

// Reloading the answer to a form would otherwise issue a second secret.
if (document.body.dataset.address) history.replaceState(null, "", document.body.dataset.address);

localizeTimes(document);
document.querySelectorAll("[data-live]").forEach(follow);
if (document.querySelector(".card[data-refresh], [data-refresh] .card")) refresh();
