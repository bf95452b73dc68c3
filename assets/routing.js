// Keeps the address bar and the page in step. See dashboard/components/wiring.py.
(() => {
  const pending = new Map();
  let pendingPath, shownPath, timer, watcher;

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

  window.dash_clientside ??= {};
  Object.assign((window.dash_clientside.srgm ??= {}), {
    // Safari refuses to rewrite the address as often as a slider moves, so writes are gathered.
    keepInUrl(name, value) {
      if (pendingPath !== location.pathname) pending.clear();
      pendingPath = location.pathname;
      pending.set(name, value);
      clearTimeout(timer);
      timer = setTimeout(writeAddress, 120);
    },

    currentRoute() {
      writeAddress();
      keepFocus();
      return { path: location.pathname, search: location.search, visit: `${performance.now()}` };
    },

    goTo({ address }) {
      history.pushState({}, "", address);
      window.dispatchEvent(new CustomEvent("_dashprivate_pushstate"));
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

  // Following the link itself would change the address and lay the page out again.
  document.addEventListener("click", (event) => {
    if (!event.target.closest(".skip-link")) return;
    event.preventDefault();
    document.getElementById("page").focus();
  });
})();
