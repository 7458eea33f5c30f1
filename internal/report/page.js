"use strict";
(() => {
  /** @param {string} selector @returns {HTMLElement[]} */
  const all = (selector) => [...document.querySelectorAll(selector)];
  const steps = all(".step");
  const last = steps.length - 1;
  const guilty = steps.findIndex((step) => step.classList.contains("guilty"));
  let current = last;

  /** @param {HTMLElement} step @returns {Node[]} the document after the step */
  const after = (step) => [...step.querySelector(".change").childNodes].filter((node) => node.nodeName !== "DEL").map((node) => node.cloneNode(true));

  /** @param {number} target */
  function show(target) {
    current = Math.max(0, Math.min(last, target));
    steps.forEach((step, i) => (step.hidden = i !== current));
    all(".now").forEach((cell, replica) => {
      const latest = steps.slice(1, current + 1).findLast((step) => Number(step.dataset.replica) === replica);
      cell.replaceChildren(...(latest ? after(latest) : [document.getElementById("first").textContent]));
    });
    for (const event of all(".event")) {
      event.classList.toggle("later", Number(event.dataset.step) > current);
      event.classList.toggle("current", Number(event.dataset.step) === current);
    }
    all("#source li").forEach((line, i) => {
      for (const kind of ["fired", "returned"]) line.classList.toggle(kind, steps[current].dataset[kind].split(" ").includes(String(i + 1)));
    });
    document.getElementById("position").textContent = `Step ${current} of ${last}`;
    all("#start, #back").forEach((button) => (button.disabled = current === 0));
    all("#end, #forward").forEach((button) => (button.disabled = current === last));
  }

  const moves = { start: () => 0, back: () => current - 1, forward: () => current + 1, end: () => last };
  const keys = { Home: "start", ArrowLeft: "back", ArrowRight: "forward", End: "end" };
  for (const [id, move] of Object.entries(moves)) document.getElementById(id).addEventListener("click", () => show(move()));
  for (const event of all(".event")) event.addEventListener("click", () => show(Number(event.dataset.step)));
  document.addEventListener("keydown", (press) => {
    if (press.key in keys && !press.altKey && !press.ctrlKey && !press.metaKey) {
      press.preventDefault();
      show(moves[keys[press.key]]());
    }
  });
  // The diagram shrinks with the window only while it stays legible, and then scrolls.
  for (const diagram of all("figure svg")) diagram.style.minWidth = `${0.6 * Number(diagram.getAttribute("width"))}px`;
  document.getElementById("guilty")?.addEventListener("click", () => show(guilty));
  show(guilty < 0 ? last : guilty);
})();
