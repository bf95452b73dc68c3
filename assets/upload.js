// Keeps the Upload page's file, choices and typed rows in this tab, so that a reload loses nothing.
// See dashboard/pages/upload.
(() => {
  const dash = (window.dash_clientside ??= {});
  // A file too large for the tab's storage, even packed, still is held here until the next reload.
  const held = new Map();
  const GZIP = "\x1f"; // The first byte of gzip data.
  const PACK_ABOVE_CHARACTERS = 2e6; // A tab's storage holds about 5 MB.
  const BYTES_A_CALL = 8192; // Well under any browser's limit on a function's arguments.
  let shown;

  const keyOf = (kind, project) => `srgm-${kind}-${project ?? "new"}`;
  const piped = (data, stream) => new Response(new Blob([data]).stream().pipeThrough(stream));

  // One character a byte, since the storage holds only text.
  async function pack(text) {
    const bytes = new Uint8Array(await piped(text, new CompressionStream("gzip")).arrayBuffer());
    let packed = "";
    for (let at = 0; at < bytes.length; at += BYTES_A_CALL) {
      packed += String.fromCharCode(...bytes.subarray(at, at + BYTES_A_CALL));
    }
    return packed;
  }

  function unpack(packed) {
    const bytes = Uint8Array.from(packed, (character) => character.charCodeAt(0));
    return piped(bytes, new DecompressionStream("gzip")).text();
  }

  async function keep(kind, project, value) {
    const key = keyOf(kind, project);
    held.set(key, value);
    try {
      sessionStorage.removeItem(key);
      if (!value) return;
      const text = JSON.stringify(value);
      const stored = text.length > PACK_ABOVE_CHARACTERS ? await pack(text) : text;
      if (held.get(key) === value) sessionStorage.setItem(key, stored);
    } catch {}
  }

  async function kept(kind, project) {
    const key = keyOf(kind, project);
    if (held.has(key)) return held.get(key);
    try {
      const stored = sessionStorage.getItem(key);
      return JSON.parse(stored?.startsWith(GZIP) ? await unpack(stored) : stored);
    } catch {
      return null;
    }
  }

  // Resolves when an AG Grid next fires the event `type`.
  const gridEvent = (api, type) =>
    new Promise((resolve) => {
      api.addEventListener(type, function once() {
        api.removeEventListener(type, once);
        resolve();
      });
    });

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
      const { file } = held.get(keyOf("upload", from)) ?? {};
      keep("upload", from, null);
      keep("rows", from, null);
      keep("upload", project, file && { file: { ...file, stored_as: version }, chosen: options });
    },

    async recallUpload(version, project) {
      if (shown && shown.project === project && shown.version !== version) window.scrollTo(0, 0);
      shown = { project, version };
      const [upload, typed] = [await kept("upload", project), await kept("rows", project)];
      if (typed?.version === version) dash.set_props("upload-grid", { rowData: typed.rows });
      if (!upload || (upload.file.stored_as ?? version) !== version) throw dash.PreventUpdate;
      return [upload.file, upload.chosen];
    },

    async editNewRow(rows) {
      const api = await window.dash_ag_grid.getApiAsync("upload-grid");
      // The grid may get the new row before or after this runs.
      if (api.getDisplayedRowCount() !== rows) await gridEvent(api, "rowDataUpdated");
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
