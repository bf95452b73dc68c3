// Keeps the Upload page's file, choices and typed rows in this tab, so that a reload loses nothing.
// See dashboard/pages/upload.
(() => {
  const dash = (window.dash_clientside ??= {});
  // A file too large for the tab's storage still lasts until the next reload.
  const held = new Map();
  let shown;

  function keep(kind, project, value) {
    const key = `srgm-${kind}-${project ?? "new"}`;
    held.set(key, value);
    try {
      sessionStorage.removeItem(key);
      if (value) sessionStorage.setItem(key, JSON.stringify(value));
    } catch {}
  }

  function kept(kind, project) {
    const key = `srgm-${kind}-${project ?? "new"}`;
    try {
      return held.has(key) ? held.get(key) : JSON.parse(sessionStorage.getItem(key));
    } catch {
      return null;
    }
  }

  // A second copy of the same file must still count as a change.
  const fresh = (file) => {
    window.scrollTo(0, 0);
    return { ...file, at: Date.now() };
  };

  Object.assign((dash.srgm ??= {}), {
    takeFile(contents, name) {
      if (!contents) throw dash.PreventUpdate;
      const comma = contents.indexOf(",");
      return [fresh({ name, base64: comma < 0 ? "" : contents.slice(comma + 1) }), null, null];
    },

    takeText: (_, text) => [fresh({ name: "Pasted data", text: text ?? "" }), null],

    keepUpload(file, chosen, project) {
      keep("upload", project, file && { file, chosen });
    },

    showTop: () => window.scrollTo(0, 0),

    keepRows(rows, _, version, project) {
      keep("rows", project, { rows, version });
    },

    uploadStored({ project, version, options }, from) {
      const { file } = kept("upload", from) ?? {};
      keep("upload", from, null);
      keep("rows", from, null);
      keep("upload", project, file && { file: { ...file, stored_as: version }, chosen: options });
    },

    recallUpload(version, project) {
      if (shown && shown.project === project && shown.version !== version) window.scrollTo(0, 0);
      shown = { project, version };
      const [upload, typed] = [kept("upload", project), kept("rows", project)];
      if (typed?.version === version) dash.set_props("upload-grid", { rowData: typed.rows });
      if (!upload || (upload.file.stored_as ?? version) !== version) throw dash.PreventUpdate;
      return [upload.file, upload.chosen];
    },

    async editNewRow(rows) {
      const api = await window.dash_ag_grid.getApiAsync("upload-grid");
      for (let wait = 0; wait < 20 && api.getDisplayedRowCount() !== rows; wait++) {
        await new Promise((done) => setTimeout(done, 25));
      }
      api.ensureIndexVisible(0);
      api.startEditingCell({ rowIndex: 0, colKey: api.getAllDisplayedColumns()[1] });
    },
  });

  // The drop zone ignores a file above its limit without a word, so the server is told its size.
  function reportLargeFile(event) {
    const limit = event.target.closest?.("#upload-drop")?.querySelector("[data-limit]");
    const [file] = (event.dataTransfer ?? event.target).files ?? [];
    if (limit && file?.size > Number(limit.dataset.limit)) {
      dash.set_props("upload-file", { data: fresh({ name: file.name, size: file.size }) });
    }
  }
  for (const type of ["drop", "change"]) document.addEventListener(type, reportLargeFile, true);
})();
