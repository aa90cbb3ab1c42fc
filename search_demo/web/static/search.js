// Each control changes the search that is on its way, and not the one on the screen, so no quick choice is lost.

import { offerCompletions } from "./completion.js";
import { LivePage, belongsToInputMethod, onConfirmedInput } from "./live.js";

const PAUSE = 250;
const OF_ONE_QUERY = ["any", "min_weight", "page"];

const form = document.getElementById("search");
const input = form.elements.q;
const help = form.querySelector(".syntax");
const page = new LivePage(form, { url: typedSearch });
let isUsingKeys = false;

/** Returns the awaited search, for the text that is in the box now. */
function typedSearch() {
  const url = page.destination;
  if (input.value !== (url.searchParams.get("q") ?? "")) {
    for (const name of OF_ONE_QUERY) url.searchParams.delete(name);
    url.searchParams.set("q", input.value);
  }
  return url;
}

/** Shows the first page of the search with these parameters replaced. Each has a list of values, which may be empty. */
function choose(changes, options) {
  const url = typedSearch();
  for (const [name, values] of Object.entries({ page: [], ...changes })) {
    url.searchParams.delete(name);
    for (const value of values) url.searchParams.append(name, value);
  }
  page.go(url, options);
}

function toggleCondition(link) {
  const { condition } = link.dataset;
  const all = typedSearch().searchParams.getAll("where");
  const isCheckbox = link.hasAttribute("aria-checked");
  const adds = isCheckbox && !all.includes(condition);
  if (isCheckbox) link.setAttribute("aria-checked", adds);
  choose({ where: adds ? [...all, condition] : all.filter((each) => each !== condition) });
}

function turnPage(link) {
  const turn = { prev: -1, next: 1 }[link.rel];
  const number = turn ? Number(typedSearch().searchParams.get("page") ?? 1) + turn : Number(link.dataset.page);
  choose({ page: number > 1 ? [number] : [] }, { whenShown: () => scrollTo(0, 0) });
}

onConfirmedInput(input, () => page.update({ delay: PAUSE }));
offerCompletions(input, document.getElementById("completions"), form.dataset.complete);

document.addEventListener("click", (event) => {
  if (!help.contains(event.target)) help.open = false;
  const link = event.target.closest("[data-condition], #pages a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  if (link.dataset.condition) toggleCondition(link);
  else turnPage(link);
});

// The arrow keys pass through other orders on their way to one, which is still a single choice.
document.addEventListener("pointerdown", () => (isUsingKeys = false));
document.addEventListener("change", ({ target }) => {
  if (target.id === "sort") choose({ sort: target.value ? [target.value] : [] }, { step: isUsingKeys && "order" });
});

document.addEventListener("submit", (event) => {
  if (!event.target.matches(".condition form")) return;
  event.preventDefault();
  const { column, operator, value } = event.target.elements;
  choose({ column: [column.value], operator: [operator.value], value: [value.value] });
});

document.addEventListener("keydown", (event) => {
  isUsingKeys = true;
  if (belongsToInputMethod(event) || event.ctrlKey || event.metaKey) return;
  if (event.key === "Escape") {
    help.open = false;
  } else if (event.key === " " && event.target.matches("[data-condition]")) {
    event.preventDefault();
    toggleCondition(event.target);
  } else if (event.key === "/" && !event.target.matches("input")) {
    event.preventDefault();
    input.focus();
    input.select();
  }
});
