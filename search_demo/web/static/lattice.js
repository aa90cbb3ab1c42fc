import { LivePage, onConfirmedInput } from "./live.js";

const PAUSE = 80;

const form = document.getElementById("explorer");
const { text, theta, slider } = form.elements;
const stops = slider.dataset.stops.split(" ");
const figure = () => document.querySelector("#content figure");
const zoom = () => Number(getComputedStyle(form).getPropertyValue("--picture-zoom"));
const width = () => Math.floor((figure()?.clientWidth || form.clientWidth) / zoom());
const page = new LivePage(form, { extras: () => ({ width: width() }) });

function placeSlider() {
  const number = (typed) => Number(typed.normalize("NFKC").replace(/^(∞|inf)$/, "Infinity"));
  const stop = stops.findIndex((each) => number(each) <= number(theta.value));
  if (stop >= 0) slider.value = stop;
  slider.setAttribute("aria-valuetext", `θ = ${theta.value}`);
}

slider.addEventListener("input", () => {
  theta.value = stops[slider.value];
  placeSlider();
  page.update();
});
onConfirmedInput(text, () => page.update({ delay: PAUSE }));
onConfirmedInput(theta, () => {
  placeSlider();
  page.update({ delay: 4 * PAUSE });
});

// The server cannot know how much room there is until it is told.
let drawnFor;
new ResizeObserver(() => {
  if (figure() && width() !== drawnFor) page.redraw();
  drawnFor = width();
}).observe(form);

document.getElementById("scale").hidden = false;
placeSlider();
