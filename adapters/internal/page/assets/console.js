// The pages work without scripts. This one adds live updates, local times and copying.
import { load, localizeTimes, pause, untilVisible } from "./hub.js";

const defaultInterval = 10_000;

const inUse = (part) =>
  part.querySelector(":focus-visible, [open], :popover-open") || (!getSelection().isCollapsed && getSelection().containsNode(part, true));

// refresh keeps parts of the page current, except one that is in use. The selector finds them in what the address answers.
async function refresh(address, selector, interval) {
  for (let took = 0; ; ) {
    await pause(Math.max(interval, Math.min(10 * took, 15_000))); // what the hub is slow to make is asked for less often
    await untilVisible();
    const asked = performance.now();
    const page = await load(address());
    took = performance.now() - asked;
    for (const fresh of page?.querySelectorAll(selector) ?? []) {
      const part = document.getElementById(fresh.id);
      if (part && !part.isEqualNode(fresh) && !inUse(part)) part.replaceWith(fresh);
    }
  }
}

// A part marked data-refresh comes from the page's own address, or with data-source from one that has only parts.
function startRefreshing() {
  const intervalOf = (part) => Number(part.dataset.refresh) || defaultInterval;
  for (const part of document.querySelectorAll("[data-source]")) {
    refresh(() => part.dataset.source, "body > [id]", intervalOf(part));
  }
  const ownParts = "[data-refresh]:not([data-source])";
  const intervals = [...document.querySelectorAll(ownParts)].map(intervalOf);
  if (intervals.length > 0) refresh(() => location.href, ownParts, Math.min(...intervals));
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

// Reloading the answer to a form would otherwise issue a second secret.
if (document.body.dataset.address) history.replaceState(null, "", document.body.dataset.address);

localizeTimes(document);
startRefreshing();
