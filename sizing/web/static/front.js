// Reading the front's points, by pointer or by keyboard. A click is page.js's.
const front = document.getElementById("front");

function describe({ target, type }) {
  const tip = document.getElementById("tip");
  // A pointer that rests on the chart must not take the tip from the point that has the focus.
  if (!target.matches(".point") || type.endsWith("out")) target = front.querySelector(".point:focus");
  tip.hidden = !target || type === "focusout";
  if (tip.hidden) return;
  const lines = JSON.parse(target.dataset.lines);
  tip.replaceChildren(...lines.map((textContent) => Object.assign(document.createElement("div"), { textContent })));
  const point = target.getBoundingClientRect();
  const card = tip.parentElement.getBoundingClientRect();
  const left = point.left - card.left - tip.offsetWidth / 2;
  tip.style.left = `${Math.max(4, Math.min(left, card.width - tip.offsetWidth - 4))}px`;
  tip.style.top = `${point.top - card.top - tip.offsetHeight - 8}px`;
}

for (const type of ["pointerover", "pointerout", "focusin", "focusout"]) {
  front.addEventListener(type, describe);
}

// The chart is one stop for Tab, and the arrows move within it.
front.addEventListener("focusin", ({ target }) => {
  for (const point of front.querySelectorAll(".point")) point.tabIndex = point === target ? 0 : -1;
});
front.addEventListener("keydown", (event) => {
  const points = [...front.querySelectorAll(".point")];
  const at = points.indexOf(event.target);
  const moves = { ArrowLeft: at - 1, ArrowDown: at - 1, ArrowRight: at + 1, ArrowUp: at + 1, Home: 0, End: points.length - 1 };
  if (event.key in moves) points[moves[event.key]]?.focus();
  else if (["Enter", " "].includes(event.key)) event.target.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  else return;
  event.preventDefault();
});
