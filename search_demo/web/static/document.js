// Steps through the marked matches of a document.

const marks = document.querySelectorAll(".text mark");
let current = -1;

function visit(number) {
  marks[current]?.removeAttribute("aria-current");
  current = (number + marks.length) % marks.length;
  marks[current].setAttribute("aria-current", "true");
  marks[current].scrollIntoView({ block: "center" });
  document.getElementById("match-count").textContent = `${current + 1} / ${marks.length}`;
}

for (const button of document.querySelectorAll("[data-step]")) {
  const step = Number(button.dataset.step);
  button.hidden = false;
  button.addEventListener("click", () => visit(current < 0 ? Math.min(step, 0) : current + step));
}

const first = Math.max([...marks].findIndex((mark) => !mark.matches(".weak")), 0);
if (marks[first]?.getBoundingClientRect().bottom > innerHeight && !scrollY) visit(first);
