// Keeps the address bar and the page in step. See dashboard/components/wiring.py.
(() => {
  // Safari refuses to rewrite the address as often as a dragged slider moves, so a write waits
  // for a pause of this length. It is a judgement.
  const WRITE_DELAY_MS = 120;
  const pending = new Map(); // The query's values that are still to be written, by name.
  let pendingPath; // The page that they belong to.
  let shownPath, timer, watcher;

  function writeAddress() {
    clearTimeout(timer);
    if (pending.size && pendingPath === location.pathname) {
      const query = new URLSearchParams(location.search);
      pending.forEach((value, name) => (value == null ? query.delete(name) : query.set(name, value)));
      const search = query.toString().replaceAll("%2C", ",");
      history.replaceState(history.state, "", location.pathname + (search && `?${search}`));
    }
    pending.clear();
  }

  // Laying a page out again replaces its controls, which would send a keyboard back to the top.
  function keepFocus() {
    watcher?.disconnect();
    const old = document.activeElement;
    const id = old.closest("#page [id]:not([id^=mantine])")?.id;
    if (!id || shownPath !== location.pathname) return;
    watcher = new MutationObserver(() => {
      const control = document.getElementById(id);
      if (old.isConnected || !control) return;
      watcher.disconnect();
      if (document.activeElement !== document.body) return;
      (control.querySelector("input:checked") ?? control).focus({ preventScroll: true });
    });
    watcher.observe(document.getElementById("page"), { childList: true, subtree: true });
  }

  function keepInUrl(name, value) {
    if (pendingPath !== location.pathname) pending.clear();
    pendingPath = location.pathname;
    pending.set(name, value);
    clearTimeout(timer);
    timer = setTimeout(writeAddress, WRITE_DELAY_MS);
  }

  const dash = (window.dash_clientside ??= {});
  // `srgmQuery.pace` is the callback that writes `?pace=`, and likewise for any other name.
  dash.srgmQuery = new Proxy({}, { get: (_, name) => (value) => keepInUrl(name, value) });

  Object.assign((dash.srgm ??= {}), {
    async currentRoute() {
      await dash.srgm.typedValuesSaved();
      writeAddress();
      keepFocus();
      return { path: location.pathname, search: location.search, visit: `${performance.now()}` };
    },

    showTitle(title) {
      document.title = title;
      if (shownPath && shownPath !== location.pathname) {
        window.scrollTo(0, 0);
        document.getElementById("page").focus({ preventScroll: true });
      }
      shownPath = location.pathname;
    },
  });

  // The report must show what was just typed, and the what-if that the address holds.
  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a[data-keeps-query]");
    if (!link) return;
    event.preventDefault();
    await dash.srgm.typedValuesSaved();
    writeAddress();
    location.assign(link.pathname + location.search);
  });

  // Following the link itself would change the address and lay the page out again.
  document.addEventListener("click", (event) => {
    if (!event.target.closest(".skip-link")) return;
    event.preventDefault();
    document.getElementById("page").focus();
  });
})();
