function key(className, text) {
  return element("span", {}, element("i", { className }), text)
}

function legend(ramp) {
  if (!ramp) return [key("run", "one run"), key("mean", "mean"), key("spread", "± one standard deviation")]
  const strip = element("i", { className: "ramp" })
  strip.style.background = `linear-gradient(to right, ${ramp})`
  return [element("span", {}, "mean cut ± standard deviation: low", strip, "high")]
}

export function render({ model }) {
  const axes = ["First", "Second"].map((ordinal, axis) => ({
    name: field(model, "select", `name ${axis}`, {
      ariaLabel: `${ordinal} parameter`, title: axis ? "A second parameter makes a heat map." : "The parameter to vary.",
    }),
    values: field(model, "input", `values ${axis}`, {
      type: "text", ariaLabel: `${ordinal} values`, title: "The values to try, with commas between them.",
    }),
  }))
  const seeds = field(model, "input", "seeds", { type: "number", min: 1, title: "How many runs each setting gets." })
  const start = button(model, "Start", "start", null, { className: "primary", title: "Run the sweep on this machine's cores." })
  const cancel = button(model, "Cancel", "cancel", null, { className: "primary", title: "Stop, and keep the finished runs." })
  const csv = button(model, "CSV", "csv", null, { title: "Download the finished runs, one a row." })
  const [title, count, verdict, keys] = [element("b"), element("span"), element("p"), element("div", { className: "legend" })]
  const progress = element("progress", { ariaLabel: "Runs finished" })
  count.dataset.sweep = "count"
  verdict.dataset.sweep = "verdict"
  const results = element("div", { className: "results" },
    element("div", { className: "bar" }, title, count, progress), verdict, keys)
  const advice = element("p")
  const empty = element("div", { className: "empty" }, element("b", {}, "Which settings matter?"), advice)
  follow(model, (content) => {
    if (!content.variables) return
    const options = content.variables.map((name) => [name, name])
    axes.forEach(({ name, values }, axis) => {
      name.show(content.names[axis], axis ? [["", "nothing else"], ...options] : options)
      values.show(content.values[axis])
      values.hidden = !content.names[axis]
    })
    seeds.max = content.most_seeds
    seeds.show(content.seeds)
    start.hidden = content.running
    cancel.hidden = progress.hidden = !content.running
    csv.disabled = !content.progress?.[0]
    results.hidden = !content.title
    empty.hidden = !results.hidden
    setText(advice, `Choose one or two parameters of ${content.method} and press Start. Each setting runs with several
      seeds, so that noise is not taken for an effect. Everything else is as in the sidebar.`)
    if (results.hidden) return
    setText(title, content.title)
    setText(count, content.count)
    setText(verdict, content.verdict || "Waiting for the first run…")
    ;[progress.value, progress.max] = [content.progress[0] / content.progress[1], 1]
    keys.replaceChildren(...legend(content.ramp),
      element("span", {}, content.control ? "Click a cell to set the sliders; theirs is outlined."
        : `Click a ${content.ramp ? "cell" : "run"} to load it into Live.`))
  })
  receiveFiles(model)
  const form = element("div", { className: "bar" }, start, cancel,
    ...axes.map(({ name, values }, axis) => labelled(axis ? "and" : "Vary", name, values)),
    labelled("Seeds", seeds), element("span", { className: "gap" }), csv)
  return element("div", { className: "sweep" }, form, results, empty)
}
