// A link to an anchor would change the address and lay the page out again.
document.addEventListener("click", (event) => {
  const control = document.getElementById(event.target.closest("[data-focus]")?.dataset.focus);
  control?.scrollIntoView({ block: "center" });
  control?.focus();
});
