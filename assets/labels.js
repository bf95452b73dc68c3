// Gives screen readers two labels that the component libraries offer no way to set.
(() => {
  let due = false;

  function label() {
    due = false;
    for (const input of document.querySelectorAll("input[type=file]:not([aria-label])")) {
      input.setAttribute("aria-label", "Choose a file");
    }
    for (const slider of document.querySelectorAll(".slider")) {
      const reading = slider.querySelector(".slider-top strong").textContent;
      slider.querySelector("[role=slider]")?.setAttribute("aria-valuetext", reading);
    }
  }

  new MutationObserver(() => {
    if (!due) requestAnimationFrame(label);
    due = true;
  }).observe(document.body, { childList: true, characterData: true, subtree: true });
})();
