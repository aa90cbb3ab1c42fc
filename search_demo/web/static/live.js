// Keeps a page in step with a form, by fetching the page that the form would load and taking its [data-live] parts.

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

export class LivePage {
  #form;
  #extras;
  #timer;
  #wanted = null;
  #isFetching = false;
  #isComposing = false;
  #isSettled = true;

  /** `extras` gives parameters that shape the answer but are no part of the state. */
  constructor(form, extras = () => ({})) {
    this.#form = form;
    this.#extras = extras;
    form.addEventListener("compositionstart", () => {
      this.#isComposing = true;
      clearTimeout(this.#timer);
    });
    form.addEventListener("compositionend", () => (this.#isComposing = false), { capture: true });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.update({ settles: true });
    });
    let shown = location.search;
    form.addEventListener("live", () => (shown = location.search));
    addEventListener("popstate", () => location.search === shown || location.reload());
  }

  /** All that is typed until Enter `settles` it makes one entry in the history. */
  update({ delay = 0, settles = false } = {}) {
    clearTimeout(this.#timer);
    if (this.#isComposing) return;
    const request = () => this.show(urlOf(this.#form), { settles });
    if (delay) this.#timer = setTimeout(request, delay);
    else request();
  }

  /** A step of its own in the history, whatever was being typed. */
  go(url) {
    clearTimeout(this.#timer);
    this.#isSettled = true;
    this.show(url, { settles: true });
  }

  /** One request is out at a time, and only the newest waits, so a slow server is never flooded. */
  async show(url, { settles = false, records = true } = {}) {
    this.#wanted = { url, settles, records };
    if (this.#isFetching) return;
    this.#isFetching = true;
    while (this.#wanted) {
      const wanted = this.#wanted;
      this.#wanted = null;
      const page = await this.#fetch(wanted.url);
      document.getElementById("offline").hidden = Boolean(page);
      if (page) this.#adopt(page, wanted);
    }
    this.#isFetching = false;
  }

  async #fetch(url) {
    const full = new URL(url);
    for (const [name, value] of Object.entries(this.#extras())) full.searchParams.set(name, value);
    try {
      const page = new DOMParser().parseFromString(await (await fetch(full)).text(), "text/html");
      return page.getElementById("content") && page;
    } catch {
      return null;
    }
  }

  #adopt(page, { url, settles, records }) {
    if (records && url.search !== location.search) {
      try {
        history[this.#isSettled ? "pushState" : "replaceState"](null, "", url);
        this.#isSettled = false;
      } catch {
        // Safari refuses more than a hundred changes in a few seconds, which a dragged slider can reach.
      }
    }
    this.#isSettled ||= settles;
    const focused = document.activeElement;
    for (const part of document.querySelectorAll("[data-live]")) part.replaceWith(page.getElementById(part.id));
    if (!focused.isConnected) document.getElementById(focused.id)?.focus();
    document.title = page.title;
    const news = [...document.querySelectorAll("[data-announce]")].map((part) => part.textContent);
    document.getElementById("announcer").textContent = news.join(" ");
    this.#form.dispatchEvent(new Event("live"));
  }
}

export function urlOf(form) {
  const url = new URL(form.action);
  url.search = new URLSearchParams(new FormData(form));
  return url;
}
