import { offerCompletions } from "./completion.js";
import { LivePage, onConfirmedInput, urlOf } from "./live.js";

const PAUSE = 250;

const form = document.getElementById("search");
const input = form.elements.q;
const page = new LivePage(form);

onConfirmedInput(input, () => page.update({ delay: PAUSE }));
offerCompletions(input, document.getElementById("completions"), form.dataset.complete);

document.addEventListener("change", ({ target }) => {
  if (target.id === "sort") page.go(urlOf(target.form));
});

document.addEventListener("keydown", (event) => {
  if (event.key === "/" && !event.ctrlKey && !event.metaKey && !event.target.matches("input[name=q], [name=value]")) {
    event.preventDefault();
    input.focus();
    input.select();
  }
});
