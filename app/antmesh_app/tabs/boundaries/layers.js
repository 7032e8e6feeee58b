function ramp([colours, most]) {
  const strip = element("i", { className: "ramp" })
  strip.style.background = `linear-gradient(to right, ${colours})`
  return [" Times: 1", strip, String(most)]
}

export function render({ model }) {
  const chips = element("div", { className: "bar chips" })
  const depth = field(model, "select", "depth", {
    ariaLabel: "Halo depth", title: "How many layers deep the halos are, that of an isolated part too.",
  })
  const remark = element("div", { className: "explanation" })
  const made = {}
  let names = ""
  follow(model, (content) => {
    const layers = content.layers ?? []
    if (names !== layers.map(([, label]) => label).join()) {
      names = layers.map(([, label]) => label).join()
      chips.replaceChildren(...layers.flatMap(([name, label, title]) => {
        made[name] = button(model, label, "layer", name, { title, className: name })
        return name === "halos" ? [element("span", { className: "joined" }, made[name], depth)] : [made[name]]
      }))
    }
    for (const [name, , , on] of layers) made[name].ariaPressed = on
    depth.show(content.depth, [1, 2, 3].map((count) => [count, count]))
    const advice = "Point at the mesh to inspect it. Click a part to isolate it, or the cut to zoom to that interface."
    remark.replaceChildren(content.remark || advice, ...(content.ramp ? ramp(content.ramp) : []))
  })
  return element("div", { className: "layers" }, chips, remark)
}
