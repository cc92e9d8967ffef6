// Saving a plot for a paper: at a journal's column width, black on white, with all the data in view.

const COLUMNS_MM = { "one column": 85, "two columns": 175 };
const DOTS_AN_INCH = 300, PIXELS_A_MM = 96 / 25.4, PRINT_FONT = 9.5; // pixels, which is 7 points

function wrapped(text, letters) {
  const lines = [""];
  for (const word of text.split(" ")) {
    if (lines.at(-1) && lines.at(-1).length + word.length >= letters) lines.push("");
    lines.push(`${lines.pop()} ${word}`.trim());
  }
  return lines;
}

// Whether a trace puts any ink between the ends of its horizontal axis. A line may cross with no point inside.
function hasInk(plot, trace, full) {
  const across = axisOf(plot, trace, "x");
  if (trace.visible === "legendonly") return false;
  if (!across || across.type === "category" || !["scatter", "bar"].includes(full.type)) return true;
  const [from, to] = limitsOf(across), source = Array.isArray(trace.y) ? trace : full;
  const x = Array.from(source.x ?? [], (value) => across.d2c(value));
  const known = (i) => source.y[i] !== null && source.y[i] !== undefined && !Number.isNaN(source.y[i]);
  const joined = (i) => full.mode?.includes("lines") && known(i - 1) && (x[i - 1] < from) !== (x[i] < from);
  return x.some((place, i) => known(i) && ((place >= from && place <= to) || joined(i)));
}

// Stacked panels close up where one of them, or a lane in one, has nothing to show. Returns the share of height left.
function closeUp(layout, before, after) {
  const nameOf = (trace) => `yaxis${(trace.yaxis ?? "y").slice(1)}`, panels = [...new Set(before.map(nameOf))];
  if (panels.length < 2 || panels.some((name) => !layout[name]?.domain) || layout.xaxis2 || !after.length) return 1;
  const gap = layout[panels[0]].domain[0] - layout[panels[1]].domain[1], heights = new Map();
  for (const name of panels) {
    const axis = layout[name], [had, has] = [before, after].map((all) => all.filter((each) => nameOf(each) === name));
    const lanes = (traces) => new Set(traces.map((trace) => trace.y[0])).size, height = axis.domain[1] - axis.domain[0];
    if (!has.length) delete layout[name];
    else if (axis.type !== "category" || !Array.isArray(has[0].y)) heights.set(name, height);
    else {
      heights.set(name, height * lanes(has) / lanes(had));
      axis.range = [lanes(has) - 0.5, -0.5];
    }
  }
  const total = [...heights.values()].reduce((sum, height) => sum + height + gap, -gap);
  let top = total;
  for (const [name, height] of heights) {
    layout[name].domain = [Math.max(top - height, 0) / total, top / total];
    layout.xaxis.anchor = name.replace("axis", "");
    top -= height + gap;
  }
  return total;
}

async function forPrint(plot, millimetres) {
  const width = Math.round(millimetres * PIXELS_A_MM), wholes = await wholeTraces(plot);
  const all = plot.data.map((trace, number) => {
    const copy = { ...trace, meta: undefined, selectedpoints: undefined };
    if (Number.isFinite(trace.marker?.size)) copy.marker = { ...trace.marker, size: 0.7 * trace.marker.size };
    if (trace.line?.width) copy.line = { ...trace.line, width: 0.7 * trace.line.width };
    return wholes[number] ? { ...copy, ...visiblePart(plot, trace, wholes[number], 20000, Infinity) } : copy;
  });
  const layout = JSON.parse(JSON.stringify(plot.layout)), { title, subject } = layout.meta;
  const data = all.filter((trace, number) => hasInk(plot, trace, plot._fullData[number]));
  for (const gone of all.filter((trace) => trace.showlegend && !data.includes(trace))) {
    // The same name in another panel then stands in the legend.
    Object.assign(data.find((trace) => trace.name === gone.name) ?? {}, { showlegend: true });
  }
  const isInView = ({ xref, x0, x1 }, across = plot._fullLayout.xaxis) =>
    xref !== "x" || (across.d2c(x1) >= limitsOf(across)[0] && across.d2c(x0) <= limitsOf(across)[1]);
  layout.shapes = layout.shapes?.filter((shape) => !shape.showlegend || isInView(shape));
  const lines = [title, subject].flatMap((text) => wrapped(text, width / 5.6)), top = 12 + 14 * lines.length;
  const named = new Set(data.filter((trace) => trace.showlegend !== false && trace.name).map((trace) => trace.name));
  const legendRows = Math.ceil([...named].reduce((sum, name) => sum + 50 + 5.5 * name.length, 0) / (0.7 * width));
  const axis = { gridcolor: "#e6e6e6", linecolor: "#000", showline: true, ticks: "outside", ticklen: 3 };
  const panels = Object.keys(layout).filter((name) => name.startsWith("yaxis")).length;
  const stacked = (layout.height - 60) * closeUp(layout, all, data);
  const plotHeight = panels > 1 ? stacked : Math.min(layout.height - 60, 0.75 * width);
  Object.assign(layout, {
    width, height: Math.round(plotHeight + top + 40 + 19 * legendRows), autosize: false, showlegend: named.size > 0,
    template: { layout: { xaxis: axis, yaxis: axis } }, paper_bgcolor: "#fff", plot_bgcolor: "#fff",
    font: { family: "Arial, Helvetica, sans-serif", size: PRINT_FONT, color: "#000" },
    margin: { l: 48, r: 12, t: top, b: 36 },
    title: { text: lines.join("<br>"), font: { size: 10.5 }, x: 0.01, y: 1, yanchor: "top", pad: { t: 14 } },
    legend: { orientation: "h", xref: "container", x: 0, yref: "container", y: 0, yanchor: "bottom", maxheight: 1,
      traceorder: "normal", tracegroupgap: 0 },
  });
  return { data, layout };
}

function checksum(bytes) {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc;
}

// A PNG file states its resolution in a pHYs chunk, which follows the 33 bytes of its signature and header.
function withResolution(png) {
  const chunk = new Uint8Array(21), fields = new DataView(chunk.buffer);
  fields.setUint32(0, 9);
  chunk.set(new TextEncoder().encode("pHYs"), 4);
  for (const place of [8, 12]) fields.setUint32(place, Math.round(DOTS_AN_INCH / 0.0254));
  chunk[16] = 1; // the unit is the metre
  fields.setInt32(17, checksum(chunk.subarray(4, 17)));
  return new Blob([png.subarray(0, 33), chunk, png.subarray(33)], { type: "image/png" });
}

async function savePlot(plot, format, millimetres) {
  const figure = await forPrint(plot, millimetres), { width, height } = figure.layout;
  const scale = format === "png" ? millimetres / 25.4 * DOTS_AN_INCH / width : 1;
  const image = await Plotly.toImage(figure, { format, width, height, scale, imageDataOnly: true });
  const size = `width="${millimetres}mm" height="${(height * millimetres / width).toFixed(1)}mm"`;
  const file = format === "png"
    ? withResolution(Uint8Array.from(atob(image), (letter) => letter.charCodeAt(0)))
    : new Blob([image.replace(/width="[\d.]+" height="[\d.]+"/, size)], { type: "image/svg+xml" });
  const download = `${plot.layout.meta.file}.${format}`;
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function savingMenu(plot) {
  const menu = Object.assign(document.createElement("details"), { className: "save-plot" });
  menu.innerHTML = "<summary>Save figure</summary><div></div>";
  for (const format of ["svg", "png"]) {
    for (const [name, millimetres] of Object.entries(COLUMNS_MM)) {
      const kind = format === "png" ? `PNG at ${DOTS_AN_INCH} dpi` : "SVG", button = document.createElement("button");
      button.textContent = `${kind}, ${name} (${millimetres} mm)`;
      button.onclick = () => savePlot(plot, format, millimetres).finally(() => { menu.open = false; });
      menu.lastChild.append(button);
    }
  }
  menu.onkeydown = (event) => {
    if (event.key !== "Escape") return;
    menu.open = false;
    menu.firstChild.focus();
  };
  // Safari gives a clicked button no focus, so the menu closes only when something else takes it.
  menu.addEventListener("focusout", ({ relatedTarget }) => {
    if (relatedTarget && !menu.contains(relatedTarget) && !relatedTarget.contains(menu)) menu.open = false;
  });
  return menu;
}
