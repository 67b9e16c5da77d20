// Selecting the cells of a lab's sheet, by a drag or by a click on the first cell and the last.
import { set } from "./page.js";

let first = null; // the cell at which a selection began
let scrolledTo = "";

const cellOf = ({ target }) => (target.closest?.("#sheet tr + tr") ? target.closest("td") : null);
const address = (cell) => cell.closest("table").rows[0].cells[cell.cellIndex].textContent + cell.parentElement.cells[0].textContent;

function mark(last) {
  const between = (at, a, b) => (at - a) * (at - b) <= 0;
  for (const cell of document.querySelectorAll("#sheet td")) {
    const isInside =
      first &&
      between(cell.cellIndex, first.cellIndex, last.cellIndex) &&
      between(...[cell, first, last].map((each) => each.parentElement.rowIndex));
    cell.classList.toggle("picked", Boolean(isInside));
  }
}

document.addEventListener("pointerdown", (event) => {
  const cell = cellOf(event);
  if (!cell || !first?.isConnected) first = cell;
  if (cell || document.querySelector("#sheet .picked")) mark(cell);
});
document.addEventListener("pointerover", (event) => first && cellOf(event) && mark(cellOf(event)));
document.addEventListener("pointercancel", () => {
  // On a touch screen, a finger that scrolls the sheet has not chosen the cell under it.
  if (document.querySelectorAll("#sheet .picked").length === 1) mark((first = null));
});
document.addEventListener("pointerup", (event) => {
  const last = cellOf(event);
  if (!first || !last || last === first) return;
  const cells = `${address(first)}:${address(last)}`;
  mark((first = null));
  const { value: key, dataset } = document.querySelector("[name=pick]:checked");
  // What was said of the old cells does not hold for the new ones.
  const changes = [[key, cells], ...dataset.clears.split(" ").map((each) => [each, ""])];
  set(Object.fromEntries(changes.map(([name, text]) => [`dust.sizes.${name}`, text])));
});

// The cells that were read may lie far down the sheet.
document.addEventListener("redrawn", () => {
  const [sheet, cell] = [document.getElementById("sheet"), document.querySelector("#sheet .size")];
  const place = cell ? `${sheet.ariaLabel} ${address(cell)}` : "";
  if (cell && place !== scrolledTo) sheet.scrollTo(cell.offsetLeft - 100, cell.offsetTop - 70);
  scrolledTo = place;
});
