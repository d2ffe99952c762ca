// Requests to the hub. No script builds markup: what one inserts was rendered, and escaped, by the hub.

const headers = { "X-Requested-With": "fetch" };

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

// A browser opens few connections to a host, so a hidden tab must not hold one.
export async function untilVisible() {
  while (document.hidden) {
    await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
  }
}

export function localizeTimes(root) {
  const now = new Date();
  const clock = { hour: "numeric", minute: "2-digit" };
  const day = { ...clock, month: "short", day: "numeric" };
  const [today, thisYear, earlier] = [clock, day, { ...day, year: "numeric" }].map((parts) => new Intl.DateTimeFormat([], parts));
  for (const time of root.querySelectorAll("time")) {
    const date = new Date(time.dateTime);
    const withDay = date.getFullYear() === now.getFullYear() ? thisYear : earlier;
    time.textContent = (date.toDateString() === now.toDateString() ? today : withDay).format(date);
    time.title = time.dateTime;
  }
}

async function parse(response) {
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  localizeTimes(page);
  return page;
}

// load returns a page or a part of one, or null if the hub cannot give it now.
export async function load(address) {
  try {
    const response = await fetch(address, { headers, redirect: "manual" });
    if (response.type === "opaqueredirect" || [401, 403, 404].includes(response.status)) {
      location.reload(); // the sign-in has ended, or what the page shows is gone or no longer allowed
    }
    return response.ok ? await parse(response) : null;
  } catch {
    return null;
  }
}

// post sends a form and returns the answer. It throws an error whose message is for the user.
export async function post(address, body) {
  const response = await fetch(address, { method: "POST", headers, body, redirect: "manual" }).catch(() => null);
  if (!response) throw new Error("The hub cannot be reached. Try again.");
  if (response.type === "opaqueredirect") throw new Error("You are signed out. Reload the page to sign in.");
  const page = await parse(response);
  if (response.ok) return page;
  throw new Error(page.querySelector("p[role=alert], [role=alert] p")?.textContent || `The hub answered ${response.status}.`);
}
