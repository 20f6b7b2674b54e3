// Unfolds what a link points at, and marks each equation or table that must be scrolled.
function unfoldTarget() {
  document.querySelector(".conclusion:target > details")?.setAttribute("open", "");
}

function markScrolling() {
  for (const box of document.querySelectorAll(".math-wrapper, .table-wrapper, .data, .text_html")) {
    const wide = [box, ...box.querySelectorAll("div.math, mjx-container")].some(
      (part) => part.scrollWidth > part.clientWidth + 1 && part.clientWidth > 0,
    );
    box.classList.toggle("scrolls", wide);
  }
}

// From a folder the notebook comes as a script, which calls this.
function saveNotebook(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
}

document.addEventListener("click", (event) => {
  if (location.protocol !== "file:" || !event.target.matches(".download a")) return;
  event.preventDefault();
  document.head.append(Object.assign(document.createElement("script"), { src: `${event.target.href}.js` }));
});
window.addEventListener("hashchange", unfoldTarget);
window.addEventListener("resize", markScrolling);
document.addEventListener("toggle", markScrolling, true);
window.addEventListener("load", async () => {
  unfoldTarget();
  await window.MathJax?.startup?.promise;
  markScrolling();
  // Drawing the equations moves what lies below them.
  if (window.MathJax) document.querySelector(":target")?.scrollIntoView({ behavior: "instant" });
});
