// Sends a message without leaving the page, with its reply and its files.
import { completeNames } from "./completion.js";
import { post } from "./hub.js";

const byId = (id) => document.getElementById(id);
const hasKeyboard = !matchMedia("(pointer: coarse)").matches;

function report(problem) {
  Object.assign(byId("problem"), { textContent: problem, hidden: !problem });
}

// startComposer calls onSent after each message.
export function startComposer(home, onSent) {
  const form = document.querySelector(".composer");
  const { body, csrf, replyTo, clientMessageId } = form.elements;
  const draftKey = `${csrf.value} ${home}`; // so that a later sign-in does not get this one's drafts
  let uploads = Promise.resolve(true);
  let sending = false;

  // An unchanged draft keeps its id, so sending it again after a lost answer posts it once.
  function changed() {
    clientMessageId.value = crypto.getRandomValues(new Uint32Array(4)).join("-");
    sessionStorage.setItem(draftKey, body.value);
  }

  function reply(message) {
    replyTo.value = message?.dataset.id ?? "";
    byId("replying").hidden = !message;
    byId("replying").querySelector("strong").textContent = message?.dataset.author;
    byId("replying").querySelector("bdi").textContent = message?.querySelector(".prose")?.textContent.slice(0, 200);
    changed();
    body.focus();
  }

  async function upload(files) {
    report("");
    for (const file of files) {
      byId("uploading").textContent = `Uploading ${file.name}…`;
      const content = new FormData();
      content.set("file", file);
      try {
        byId("files").append((await post(`${home}/draft/upload?csrf=${csrf.value}`, content)).querySelector(".chip"));
        changed();
      } catch (error) {
        report(`${file.name}: ${error.message}`);
      }
    }
    byId("uploading").textContent = "";
    return byId("problem").hidden;
  }

  function attach(event, list) {
    const files = [...list];
    if (files.length === 0 || !byId("attach")) return;
    event.preventDefault();
    uploads = uploads.then(() => upload(files));
    body.focus();
  }

  async function send() {
    // A message that was waiting for its files does not go without one of them.
    if (byId("uploading").textContent && !(await uploads)) return;
    const [text, chips] = [body.value, [...byId("files").children]];
    if (!text.trim() && chips.length === 0) return;
    await post(form.action, new URLSearchParams(new FormData(form)));
    if (body.value.startsWith(text)) body.value = body.value.slice(text.length); // what was typed meanwhile stays
    for (const chip of chips) chip.remove();
    report("");
    reply(null);
    onSent();
  }

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (sending) return;
    sending = true;
    await send().catch((error) => report(error.message));
    sending = false;
  });

  completeNames(body, byId("names"));
  body.addEventListener("input", changed);
  body.addEventListener("keydown", (event) => {
    if (event.defaultPrevented || event.isComposing) return;
    if (event.key === "Escape") reply(null);
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey || (hasKeyboard && !event.shiftKey))) {
      event.preventDefault();
      form.requestSubmit();
    }
  });

  const picker = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  picker.addEventListener("change", (event) => {
    attach(event, picker.files);
    picker.value = "";
  });
  document.addEventListener("click", (event) => {
    const control = event.target.closest(".reply, #replying a, #attach, .chip button");
    if (!control) return;
    event.preventDefault();
    if (control.matches("#attach")) {
      picker.click();
    } else if (control.matches("button")) {
      control.closest(".chip").remove();
      changed();
      body.focus();
    } else {
      reply(control.closest(".message"));
    }
  });

  body.addEventListener("paste", (event) => {
    if (!event.clipboardData.types.includes("text/plain")) attach(event, event.clipboardData.files); // a spreadsheet offers its text as a picture too
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      form.classList.toggle("dropping", type === "dragover");
      if (type === "drop") attach(event, event.dataTransfer.files);
    });
  }

  body.value ||= sessionStorage.getItem(draftKey) ?? "";
  if (hasKeyboard) body.focus();
}
