// Draws the report's charts with Vega, from the JSON in the element "data".
Object.assign(modules["vega-dataflow"].transforms,
              modules["vega-transforms"], modules["vega-view-transforms"], modules["vega-encode"]);
const vega = {parse: modules["vega-parser"].parse, View: modules["vega-view"].View};

const data = JSON.parse(document.getElementById("data").textContent);
const chartWidth = 640;

/**
 * Adds a chart to a section of the page: "solution" stands before the tables, and "charts" after them.
 * @param {string} title @param {string} note @param {object} spec @param {string} section @returns {Promise<unknown>}
 */
function draw(title, note, spec, section = "charts") {
  const [heading, text, chart] = ["h2", "p", "div"].map((tag) => document.createElement(tag));
  heading.textContent = title;
  text.textContent = note;
  text.className = "note";
  chart.className = "scroll";
  document.getElementById(section).append(heading, text, chart);
  const config = {axis: {labelFontSize: 12, titleFontSize: 12, labelLimit: 300, gridColor: "#e8ebf0"},
                  legend: {labelFontSize: 12, labelLimit: 360}};
  return new vega.View(vega.parse({width: chartWidth, height: 260, padding: 5, ...spec}, config),
                       {renderer: spec.renderer ?? "svg", container: chart, hover: true}).runAsync();
}

/** @param {string} scale @param {string} field @returns {object} */
const scaled = (scale, field) => ({scale, field});

/** @param {string} type @param {string} source @param {object} update @returns {object} */
const mark = (type, source, update) => ({type, from: {data: source}, encode: {update}});

/** Lines with points, one for each `series`. @param {string} x @param {string} y @returns {object} */
function seriesMarks(x, y) {
  const place = {x: scaled("x", x), y: scaled("y", y)};
  const dash = {signal: "test(/modelled/, datum.series) ? [5, 4] : [1, 0]"};
  return {
    type: "group",
    from: {facet: {name: "one", data: "points", groupby: "series"}},
    marks: [mark("line", "one", {...place, stroke: scaled("color", "series"), strokeDash: dash}),
            mark("symbol", "one", {...place, fill: scaled("color", "series"), size: {value: 45},
                                   tooltip: {signal: `datum.series + ': ' + format(datum.${y}, '.3g')`}})],
  };
}

/** A labelled horizontal line. @param {number} value @param {string} label @returns {object[]} */
function level(value, label) {
  const y = {scale: "y", value};
  return [{type: "rule", encode: {update: {y, x: {value: 0}, x2: {signal: "width"}, stroke: {value: "#888"}}}},
          {type: "text", encode: {update: {y, x: {value: 4}, dy: {value: -4}, text: {value: label}, fill: {value: "#566070"}}}}];
}

const seriesColor = {name: "color", type: "ordinal", domain: {data: "points", field: "series"}, range: {scheme: "tableau10"}};

/** @returns {Promise<unknown>} */
function drawCases() {
  const bars = data.cases.flatMap((each, index) => {
    const name = `${index + 1}. ${each.schedule}, ${each.ranks} ranks${each.space_ranks > 1 ? `, ${each.space_ranks} in space` : ""}`;
    return [{name, series: "modelled", seconds: each.model_seconds},
            {name, series: "simulated", seconds: each.simulated_seconds, low: each.seconds_range?.[0], high: each.seconds_range?.[1]},
            {name, series: each.basis, seconds: each.real_seconds, low: each.real_min, high: each.real_max}];
  }).map((bar, index) => ({...bar, offset: (index % 3) * 12}));
  const y = (extra) => ({signal: `scale('y', datum.name) + datum.offset + ${extra}`});
  return draw("Predicted and real run times", "The black lines span the predicted range, and the repeated real runs.", {
    height: 48 * data.cases.length,
    data: [{name: "points", values: bars}, {name: "spread", values: bars.filter((bar) => bar.high).map((bar) => ({...bar}))}],
    scales: [{name: "y", type: "band", domain: {data: "points", field: "name"}, range: "height", padding: 0.22},
             {name: "x", domain: {data: "points", fields: ["seconds", "high"]}, range: "width", nice: true}, seriesColor],
    axes: [{orient: "left", scale: "y"}, {orient: "bottom", scale: "x", title: "seconds", grid: true}],
    legends: [{fill: "color"}],
    marks: [mark("rect", "points", {y: y(0), height: {value: 11}, x: {value: 0}, x2: scaled("x", "seconds"), fill: scaled("color", "series")}),
            mark("rule", "spread", {y: y(5.5), x: scaled("x", "low"), x2: scaled("x", "high"), strokeWidth: {value: 2}})],
  });
}

/**
 * A chart of speedups against ranks, with `marks` behind the lines. A point may have a `high` above its `speedup`.
 * @param {object[]} points @param {object[]} marks @returns {object}
 */
function againstRanks(points, marks = []) {
  const ranks = [...new Set(points.sort((a, b) => a.ranks - b.ranks).map((point) => point.ranks))];
  return {
    data: [{name: "points", values: points}],
    scales: [{name: "x", type: "log", domain: [ranks[0] / 1.3, ranks.at(-1) * 1.3], range: "width"},
             {name: "y", domain: [0, Math.max(1.1, ...points.map((point) => point.high ?? point.speedup))], range: "height", nice: true}, seriesColor],
    axes: [{orient: "bottom", scale: "x", title: "ranks", values: ranks, format: "d"}, {orient: "left", scale: "y", title: "speedup", grid: true}],
    legends: [{fill: "color"}],
    marks: [...level(1, "break-even"), ...marks, seriesMarks("ranks", "speedup")],
  };
}

/** @returns {Promise<unknown>} */
function drawChoices() {
  const [x, stroke] = [scaled("x", "ranks"), scaled("color", "series")];
  return draw("The speedup to expect", "Each point is the best run on so many ranks. Its bar is its range, and a ring marks the recommended run.",
              againstRanks(data.choices, [
                mark("rule", "points", {x, stroke, y: scaled("y", "low"), y2: scaled("y", "high"), strokeWidth: {value: 7}, opacity: {value: 0.3}}),
                mark("symbol", "points", {x, stroke, y: scaled("y", "speedup"), size: {signal: "datum.recommended ? 300 : 0"}})]), "solution");
}

/** @returns {Promise<unknown>} */
function drawSpeedups() {
  const best = new Map();
  data.bounds.forEach((bound) => best.set(bound.ranks, Math.max(bound.speedup, best.get(bound.ranks) ?? 0)));
  const points = [...data.speedups, ...[...best].map(([ranks, speedup]) => ({ranks, speedup, series: data.bounds[0].series}))];
  return draw("Speedup over sequential stepping", "Below the grey line, sequential stepping is faster.", againstRanks(points));
}

/** @returns {Promise<unknown>} */
function drawSplits() {
  const points = [...data.splits].sort((a, b) => a.space_ranks - b.space_ranks);
  const ranks = [...new Set(points.map((point) => point.space_ranks))];
  const seconds = points.map((point) => point.seconds);
  return draw("Space against time", "On each line but that of space alone, the total of ranks is fixed: those that do not share a state go to time. Lower is faster.", {
    data: [{name: "points", values: points}],
    scales: [{name: "x", type: "log", domain: [ranks[0] / 1.3, ranks.at(-1) * 1.3], range: "width"},
             {name: "y", type: "log", domain: [Math.min(...seconds) / 1.2, Math.max(...seconds) * 1.2], range: "height"}, seriesColor],
    axes: [{orient: "bottom", scale: "x", title: "space ranks", values: ranks, format: "d"},
           {orient: "left", scale: "y", title: "seconds", format: "~g", tickCount: 6, grid: true}],
    legends: [{fill: "color"}],
    marks: [seriesMarks("space_ranks", "seconds")],
  });
}

/** A chart with two logarithmic axes. @param {{title: string, x_title: string, points: object[]}} chart @returns {Promise<unknown>} */
function drawLines(chart) {
  const around = (values) => [Math.min(...values) / 1.2, Math.max(...values) * 1.2];
  const places = [...new Set(chart.points.map((point) => point.x))];
  return draw(chart.title, "Both axes are logarithmic. Where the lines coincide, the prediction is right.", {
    data: [{name: "points", values: chart.points}],
    scales: [{name: "x", type: "log", domain: around(places), range: "width"},
             {name: "y", type: "log", domain: around(chart.points.map((point) => point.seconds)), range: "height"}, seriesColor],
    axes: [{orient: "bottom", scale: "x", title: chart.x_title, values: places.filter((_, i) => places.length < 12 || i % 4 === 0), format: "d"},
           {orient: "left", scale: "y", title: "seconds", format: "~g", tickCount: 6, grid: true}],
    legends: [{fill: "color"}],
    marks: [seriesMarks("x", "seconds")],
  }, "solution");
}

/** @returns {Promise<unknown>} */
function drawConvergence() {
  const curve = (series, updates) => updates.map((update, k) => ({series, k: k + 1, update})).filter((point) => point.update > data.tolerance * 1e-3);
  const points = data.runs.slice(0, 8).flatMap((run) => curve(run.label, run.updates));
  const predicted = data.theory?.predicted_updates ?? [];
  points.push(...curve("predicted for sync, modelled", predicted));
  if (data.theory?.modal_alpha) {
    points.push(...curve("rate of the mode-by-mode bound, modelled", predicted.map((_, k) => predicted[0] * data.theory.modal_alpha ** k)));
  }
  const updates = [data.tolerance, ...points.map((point) => point.update)];
  return draw("Convergence against the theory", "The largest change of a slice end in each iteration. The theory is for the first run's problem.", {
    data: [{name: "points", values: points}],
    scales: [{name: "x", domain: {data: "points", field: "k"}, range: "width"},
             {name: "y", type: "log", domain: [Math.min(...updates), Math.max(...updates)], range: "height", nice: true}, seriesColor],
    axes: [{orient: "bottom", scale: "x", title: "iteration", tickMinStep: 1, format: "d"},
           {orient: "left", scale: "y", title: "update", format: ".0e", tickCount: 6, grid: true}],
    legends: [{fill: "color"}],
    marks: [...level(data.tolerance, "tolerance"), seriesMarks("k", "update")],
  });
}

/** @returns {Promise<unknown>} */
function drawTimelines() {
  const basisOf = (run) => run.basis_seconds > 0 ? [...new Set(run.events.map(([rank]) => rank))].map((rank) => [rank, "basis", 0, run.basis_seconds]) : [];
  const events = data.runs.flatMap((run) => [...basisOf(run), ...run.events].map(([rank, activity, begin, end]) => ({run: run.label, rank, activity, begin, end})));
  const activities = {fine: "#4c78a8", coarse: "#f58518", waiting: "#d9dde3", abandoned: "#b279a2", stalled: "#e45756", checkpoint: "#54a24b", message: "#111"};
  for (const [name, color] of Object.entries({basis: "#72b7b2", middle: "#9ecae9", search: "#eeca3b"})) {
    if (events.some((event) => event.activity === name)) {
      activities[name] = color;
    }
  }
  const levels = [...new Set(events.map((event) => event.activity))].filter((name) => !(name in activities));
  levels.sort((a, b) => a.localeCompare(b, "en", {numeric: true})).forEach((name, place) => {
    activities[name] = `hsl(${Math.round(55 - 75 * place / levels.length)}, 85%, ${Math.round(55 - 35 * place / levels.length)}%)`;
  });
  const isMessage = "datum.activity === 'message'";
  return draw("Timelines", "Choose a run below. Scroll to zoom, drag to move, and double-click to reset.", {
    width: 860, height: 300, renderer: "canvas",
    signals: [
      {name: "run", value: data.runs[0].label, bind: {input: "select", options: data.runs.map((run) => run.label)}},
      {name: "whole", update: "[0, pluck(data('ends'), 'seconds')[indexof(pluck(data('ends'), 'label'), run)]]"},
      {name: "grab", on: [{events: "mousedown", update: "{x: x(), span: span}"}]},
      {name: "span", update: "whole", on: [
        {events: "wheel!", update: "zoomLinear(span, invert('x', x()), pow(1.002, event.deltaY))"},
        {events: "[mousedown, window:mouseup] > window:mousemove!", update: "panLinear(grab.span, (x() - grab.x) / width)"},
        {events: "dblclick", update: "slice(whole)"}]}],
    data: [{name: "ends", values: data.runs.map(({label, seconds}) => ({label, seconds}))},
           {name: "events", values: events, transform: [{type: "filter", expr: "datum.run === run"}]}],
    scales: [{name: "x", domain: {signal: "span"}, range: "width", zero: false},
             {name: "y", type: "band", domain: {data: "events", field: "rank", sort: true}, range: "height", paddingInner: 0.15},
             {name: "color", type: "ordinal", domain: Object.keys(activities), range: Object.values(activities)}],
    axes: [{orient: "bottom", scale: "x", title: "seconds"}, {orient: "left", scale: "y", title: "rank", labelOverlap: true, ticks: false}],
    legends: [{fill: "color"}],
    marks: [{clip: true, ...mark("rect", "events", {
      x: scaled("x", "begin"), width: {signal: `max(scale('x', datum.end) - scale('x', datum.begin), ${isMessage} ? 1 : 0)`},
      y: scaled("y", "rank"), height: {signal: `bandwidth('y') * (${isMessage} ? 0.12 : 1)`},
      zindex: {signal: `${isMessage} ? 1 : 0`}, fill: scaled("color", "activity"),
      tooltip: {signal: "datum.activity + ', ' + format(datum.end - datum.begin, '.3g') + ' s'"}})}],
  });
}

/** The name and the length in seconds of a unit that suits a span of time. @param {number} span @returns {[string, number]} */
const unitFor = (span) => [["days", 86400], ["hours", 3600], ["minutes", 60]].find(([, seconds]) => span >= 10 * seconds) ?? ["", 1];

/** @returns {Promise<unknown>} */
function drawField() {
  const {levels, columns, low, high, plane, corner, pixel_size: side} = data.picture;
  const rows = levels.length / columns;
  const size = 6;
  const pixels = levels.flatMap((step, index) => step < 0 ? [] : [{
    x: size * (index % columns), y: size * (rows - 1 - Math.floor(index / columns)), value: low + (high - low) * step / 255}]);
  const [unit, length] = unitFor(data.picture_time);
  // An old record does not say where its picture lies, so that gets no axes.
  const sides = side ? [{name: "x", range: "width", orient: "bottom", count: columns}, {name: "y", range: "height", orient: "left", count: rows}] : [];
  const titles = [..."xyz"].filter((name) => name !== plane[0]);
  return draw("Temperature", `On the plane ${plane}, at the end time of ${`${+(data.picture_time / length).toPrecision(6)} ${unit}`.trim()}.`, {
    width: size * columns, height: size * rows, renderer: "canvas",
    data: [{name: "pixels", values: pixels}],
    scales: [{name: "color", domain: [low, high], zero: false, range: {scheme: "plasma"}},
             ...sides.map(({name, range, count}, i) => ({name, range, domain: [corner[i], corner[i] + count * side], zero: false}))],
    axes: sides.map(({name, orient, count}, i) => ({scale: name, orient, title: titles[i], tickCount: Math.ceil(count / 12)})),
    legends: [{fill: "color", type: "gradient"}],
    marks: [mark("rect", "pixels", {x: {field: "x"}, y: {field: "y"}, width: {value: size}, height: {value: size},
                                    fill: scaled("color", "value"), tooltip: {signal: "format(datum.value, '.4g')"}})],
  }, "solution");
}

/** Gives each probe a panel and a scale of its own, so that no curve hides another. @returns {Promise<unknown>} */
function drawProbes() {
  const [perPage, panelHeight, gap] = [6, 100, 30];
  const [unit, length] = unitFor(Math.max(...data.probes.map(({times}) => times.at(-1) - times[0])));
  const pageOf = (index) => data.probes[index - index % perPage].name;
  const points = data.probes.flatMap(({name, times, values}, index) => times.map((time, i) => (
    {name, page: pageOf(index), top: gap + (index % perPage) * (panelHeight + gap), time: time / length, value: values[i]})));
  const pages = [...new Set(data.probes.map((_, index) => pageOf(index)))];
  return draw("Probes", "The temperature at each probe. Long runs are drawn by the extremes of short stretches; probes.csv of --output has every fine step.", {
    height: Math.min(data.probes.length, perPage) * (panelHeight + gap),
    signals: [{name: "page", value: pages[0], ...pages.length > 1 && {bind: {input: "select", name: "Show the probes from ", options: pages}}}],
    data: [{name: "points", values: points, transform: [{type: "filter", expr: "datum.page === page"}]}],
    scales: [{name: "x", domain: {data: "points", field: "time"}, range: "width", zero: false}],
    axes: [{orient: "bottom", scale: "x", title: unit ? `time in ${unit}` : "time"}],
    marks: [{
      type: "group", from: {facet: {name: "one", data: "points", groupby: ["name", "top"]}},
      encode: {update: {y: {field: "top"}, width: {signal: "width"}, height: {value: panelHeight}}},
      scales: [{name: "y", domain: {data: "one", field: "value"}, range: [panelHeight, 0], zero: false, nice: 3}],
      axes: [{orient: "left", scale: "y", tickCount: 3, grid: true}],
      marks: [{type: "text", encode: {update: {y: {value: -6}, text: {signal: "parent.name"}, fontSize: {value: 12}, fontWeight: {value: "bold"}}}},
              mark("line", "one", {x: scaled("x", "time"), y: scaled("y", "value"), stroke: {value: "#4c78a8"}, strokeWidth: {value: 1.2}})],
    }],
  }, "solution");
}

// A chart of one or two points would say no more than the tables do.
const worthDrawing = (points) => points.length > 2;

Promise.all([
  data.choices.length > 1 && drawChoices(),
  ...data.lines.map(drawLines),
  data.probes.length && drawProbes(),
  data.picture?.low != null && drawField(),
  data.cases.length && drawCases(),
  worthDrawing(data.speedups) && drawSpeedups(),
  data.splits.length && drawSplits(),
  worthDrawing(data.runs.flatMap((run) => run.updates)) && drawConvergence(),
  data.runs.length && drawTimelines(),
]).then(() => { document.body.dataset.charts = "drawn"; });
