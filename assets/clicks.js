// Keeps a quick hand from losing what it typed, or from saving it twice.
(() => {
  // Such a field reports only once typing pauses, and its save then takes a moment.
  const PAUSING = ".mantine-NumberInput-input, input[type=date], #estimate-past";
  const [PAUSE_MS, DATE_PAUSE_MS, SAVE_MS] = [400, 700, 200];
  let savedAt = 0;

  function noteTyping({ target }) {
    if (!target.matches(PAUSING)) return;
    const pause = target.type === "date" ? DATE_PAUSE_MS : PAUSE_MS;
    savedAt = Math.max(savedAt, performance.now() + pause + SAVE_MS);
  }

  // Buttons that are meant to be pressed again and again have `data-repeats`.
  const isDoubled = ({ target, detail }) =>
    detail > 1 && target.closest(".mantine-Button-root:not([data-repeats]), [data-csv]");

  function clickLater(control, wait) {
    if ("waiting" in control.dataset) return;
    control.dataset.waiting = "";
    setTimeout(() => {
      delete control.dataset.waiting;
      savedAt = 0;
      control.click();
    }, wait);
  }

  function screen(event) {
    const control = event.target.closest("a[href], .mantine-Button-root");
    const wait = savedAt - performance.now();
    const isEarly = control && wait > 0 && !(event.ctrlKey || event.metaKey || event.shiftKey);
    if (!isEarly && !isDoubled(event)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (isEarly) clickLater(control, wait);
  }

  document.addEventListener("input", noteTyping, true);
  document.addEventListener("click", screen, true);
})();
