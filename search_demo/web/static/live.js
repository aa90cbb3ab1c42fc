// Keeps a page in step with a form, by fetching the page that the form would load and taking its [data-live] parts.

const TYPING = "typing";

/** Calls back when the text has changed, but never while an input method holds text that is not confirmed. */
export function onConfirmedInput(input, changed, composing = () => {}) {
  input.addEventListener("compositionstart", composing);
  input.addEventListener("compositionend", changed);
  input.addEventListener("input", (event) => event.isComposing || changed());
}

/** Safari sends the Enter that confirms a conversion after the composition has ended; only its key code tells. */
export function belongsToInputMethod(event) {
  return event.isComposing || event.keyCode === 229;
}

/** Whether a field is over its limit. A long paste would make a URL that the server drops without a page to say why. */
export function isTooLong(input) {
  return [...input.value].length > Number(input.dataset.most);
}

export class LivePage {
  #form;
  #formUrl;
  #extras;
  #timer;
  #awaited = []; // What was asked for and is not shown yet, oldest first.
  #isComposing = false;
  #openStep = null; // The kind of change that made the newest entry of the history, while more may join it.
  #shown = location.search;

  /** `url` gives the page that the form asks for; `extras`, parameters that shape it but are no part of the state. */
  constructor(form, { url = () => urlOf(form), extras = () => ({}) }) {
    this.#form = form;
    this.#formUrl = url;
    this.#extras = extras;
    form.addEventListener("compositionstart", () => {
      this.#isComposing = true;
      clearTimeout(this.#timer);
    });
    form.addEventListener("compositionend", () => (this.#isComposing = false), { capture: true });
    document.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && belongsToInputMethod(event) && !event.isComposing) event.preventDefault();
    });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.update({ endsStep: true });
    });
    addEventListener("popstate", () => location.search === this.#shown || location.reload());
  }

  /** The page that will be shown once all the answers are in. A further choice must build on it. */
  get destination() {
    return new URL(this.#awaited.at(-1)?.url ?? document.getElementById("content").dataset.url, location);
  }

  /** All that is typed until Enter ends the step makes one entry in the history. */
  update({ delay = 0, endsStep = false } = {}) {
    clearTimeout(this.#timer);
    if (this.#isComposing) return;
    const request = () => this.#ask({ url: this.#formUrl(), step: TYPING, endsStep });
    if (delay) this.#timer = setTimeout(request, delay);
    else request();
  }

  /** Shows a choice. It makes its own entry in the history, unless it follows another that names the same `step`. */
  go(url, { step = null, whenShown } = {}) {
    clearTimeout(this.#timer);
    this.#ask({ url, step, whenShown, isChoice: true });
  }

  redraw() {
    this.#ask({ url: this.destination, isRedraw: true });
  }

  #ask(request) {
    const isRefused = isTooLong(this.#form.querySelector("[data-most]"));
    document.getElementById("too-long").hidden = !isRefused;
    if (!isRefused && this.#awaited.push(request) === 1) this.#catchUp();
  }

  /** One request is out at a time, and only the newest is sent next, so a slow server is never flooded. */
  async #catchUp() {
    const main = document.querySelector("main");
    main.setAttribute("aria-busy", true);
    while (this.#awaited.length) {
      const count = this.#awaited.length;
      const answer = await this.#fetch(this.#awaited.at(-1).url);
      // An overtaken answer would set the controls back, under the visitor's fingers.
      if (this.#awaited.slice(count).some((request) => request.isChoice)) continue;
      const answered = this.#awaited.splice(0, count);
      document.getElementById("offline").hidden = Boolean(answer);
      if (!answer) continue;
      answered.at(-1).url = answer.url;
      for (const request of answered) this.#record(request);
      adopt(answer.page);
      answered.at(-1).whenShown?.();
    }
    main.removeAttribute("aria-busy");
  }

  /** Returns the page and its URL after any redirect, or null if the server gave none. */
  async #fetch(url) {
    const full = new URL(url);
    for (const [name, value] of Object.entries(this.#extras())) full.searchParams.set(name, value);
    try {
      const response = await fetch(full);
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      return page.getElementById("content") && { page, url: response.redirected ? new URL(response.url) : url };
    } catch {
      return null;
    }
  }

  #record({ url, step, endsStep, isRedraw }) {
    if (!isRedraw && url.search !== location.search) {
      try {
        history[step && step === this.#openStep ? "replaceState" : "pushState"](null, "", url);
        this.#openStep = step;
        this.#shown = location.search;
      } catch {
        // Safari refuses more than a hundred changes in a few seconds, which a dragged slider can reach.
      }
    }
    if (endsStep) this.#openStep = null;
  }
}

/** Takes over a page's live parts. What was unfolded stays so, and the focus stays on its control or around it. */
function adopt(page) {
  const focused = document.activeElement;
  const places = [];
  for (let node = focused; node; node = node.parentElement) if (node.id) places.push(node.id);
  for (const { id } of document.querySelectorAll("details[id][open]")) page.getElementById(id)?.setAttribute("open", "");
  for (const part of document.querySelectorAll("[data-live]")) part.replaceWith(page.getElementById(part.id));
  if (!focused.isConnected) {
    const heir = places.map((id) => document.getElementById(id)).find((node) => node && !node.matches("details"));
    heir?.focus({ preventScroll: true });
  }
  document.title = page.title;
  const news = [...document.querySelectorAll("[data-announce]")].map((part) => part.textContent);
  document.getElementById("announcer").textContent = news.join(" ");
}

function urlOf(form) {
  const url = new URL(form.action);
  url.search = new URLSearchParams(new FormData(form));
  return url;
}
