// Offers the collection's words and names for the keyword at the caret, as an ARIA combobox.

import { belongsToInputMethod, isTooLong, onConfirmedInput } from "./live.js";

// A plus or a minus is an operator before a keyword, and text inside one, as in Wi-Fi.
const KEYWORD_AT_END = /(?![+＋\-－])[^\s、"“”「」『』()（）:：|｜*＊]+$/u;
const OPERATOR = /\b(AND|OR|NOT|ANDNOT|ANDMAYBE|REQUIRE)\b/g;
const BINDS_ONE_KEYWORD = /[+＋\-－:：]$/;
const LIMIT = 8;
const DELAY = 60;

/** Writes a name so that the parser reads it as one term after the text `before`, and none of it as an operator. */
function asKeyword(name, before) {
  const text = name.replace(OPERATOR, (word) => word.toLowerCase());
  return /\s/.test(text) && BINDS_ONE_KEYWORD.test(before) ? `(${text})` : text;
}

export function offerCompletions(input, list, endpoint) {
  let timer;
  let request;
  let active = -1;
  const keyword = () => input.value.slice(0, input.selectionStart).match(KEYWORD_AT_END)?.[0] ?? "";

  function show(words) {
    const options = words.map((word, number) =>
      Object.assign(document.createElement("li"), { id: `completion-${number}`, role: "option", textContent: word }),
    );
    list.replaceChildren(...options);
    list.hidden = !words.length;
    input.setAttribute("aria-expanded", words.length > 0);
    activate(-1);
  }

  function activate(number) {
    active = number;
    [...list.children].forEach((option, each) => option.setAttribute("aria-selected", each === active));
    input.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
    list.children[active]?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  function close() {
    clearTimeout(timer);
    request?.abort();
    show([]);
  }

  async function look() {
    const typed = keyword();
    request?.abort();
    if (!typed || isTooLong(input) || document.activeElement !== input) return close();
    request = new AbortController();
    try {
      const response = await fetch(`${endpoint}?${new URLSearchParams({ q: typed, limit: LIMIT })}`, request);
      show(((await response.json()).words ?? []).filter((word) => word !== typed));
    } catch {
      // It was overtaken, or the search itself will report that the server is gone.
    }
  }

  function choose(option) {
    const start = input.selectionStart - keyword().length;
    input.setRangeText(asKeyword(option.textContent, input.value.slice(0, start)), start, input.selectionStart, "end");
    input.form.requestSubmit();
  }

  input.setAttribute("role", "combobox");
  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-controls", list.id);
  show([]);

  const lookSoon = () => {
    clearTimeout(timer);
    activate(-1);
    timer = setTimeout(look, DELAY);
  };
  onConfirmedInput(input, lookSoon, close);
  input.addEventListener("blur", close);
  input.addEventListener("click", close);
  input.form.addEventListener("submit", close);
  input.addEventListener("keydown", (event) => {
    if (belongsToInputMethod(event)) return;
    const step = { ArrowDown: 1, ArrowUp: -1, ...(active >= 0 && { ArrowRight: 1, ArrowLeft: -1 }) }[event.key];
    const places = list.children.length + 1; // One is the input itself.
    if (step) {
      event.preventDefault();
      if (list.hidden) look();
      else activate(((active + 1 + step + places) % places) - 1);
    } else if (event.key === "Enter" && active >= 0) {
      event.preventDefault();
      choose(list.children[active]);
    } else if (["Escape", "ArrowLeft", "ArrowRight", "Home", "End"].includes(event.key)) {
      close();
    }
  });
  list.addEventListener("mousedown", (event) => event.preventDefault()); // The input keeps the focus.
  list.addEventListener("click", (event) => event.target !== list && choose(event.target));
}
