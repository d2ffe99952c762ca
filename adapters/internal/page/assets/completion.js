// Completes the @name before the caret from a list of options, as a combobox does.

const mostOptions = 8;

export function completeNames(field, list) {
  let matches = [];
  let chosen = 0;
  const typed = () => /(?<![\w@./-])@([\w-]*)$/.exec(field.value.slice(0, field.selectionStart).slice(-80))?.[1].toLowerCase();

  function show(options, index = 0) {
    [matches, chosen] = [options, index];
    list.hidden = matches.length === 0;
    for (const option of list.children) {
      option.hidden = !matches.includes(option);
      option.ariaSelected = String(option === matches[chosen]);
    }
    if (list.hidden) field.removeAttribute("aria-activedescendant");
    else field.setAttribute("aria-activedescendant", matches[chosen].id);
  }

  function suggest() {
    const part = typed();
    const found = [...list.children].filter((option) => part !== undefined && option.dataset.name.includes(part));
    const starting = found.filter((option) => option.dataset.name.startsWith(part));
    show((starting.length > 0 ? starting : found).slice(0, mostOptions));
  }

  function accept(option) {
    const end = field.selectionStart;
    field.setRangeText(`${option.dataset.name} `, end - typed().length, end, "end");
    field.dispatchEvent(new Event("input"));
  }

  field.addEventListener("input", suggest);
  field.addEventListener("blur", () => show([]));
  field.addEventListener("keydown", (event) => {
    if (list.hidden || event.isComposing || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const step = { ArrowDown: 1, ArrowUp: matches.length - 1 }[event.key];
    if (typed() === undefined) return show([]); // the caret has moved away
    if (step !== undefined) show(matches, (chosen + step) % matches.length);
    else if (event.key === "Enter" || event.key === "Tab") accept(matches[chosen]);
    else if (event.key === "Escape") show([]);
    else return;
    event.preventDefault();
  });
  list.addEventListener("mousedown", (event) => {
    event.preventDefault(); // the field keeps the focus
    const option = event.target.closest("[role=option]");
    if (option && typed() !== undefined) accept(option);
  });
}
