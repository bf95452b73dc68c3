// A double click on a button would save twice, and the second save would conflict with the first.
// Buttons that are meant to be pressed again and again have `data-repeats`.
document.addEventListener(
  "click",
  (event) => {
    const once = event.target.closest(".mantine-Button-root:not([data-repeats]), [data-csv]");
    if (once && event.detail > 1) event.stopImmediatePropagation();
  },
  true,
);
