// The last number of a row, from 0 to 1, is drawn as a bar behind the row's last cell.
function table([head, ...rows]) {
  const body = rows.map((row) => {
    const cells = row.slice(0, -1).map((text) => element("td", {}, text))
    cells.at(-1).style.setProperty("--filled", `${100 * row.at(-1)}%`)
    return element("tr", {}, ...cells)
  })
  return element("table", {}, element("tr", {}, ...head.map((text) => element("th", {}, text))), ...body)
}

export function render({ model, el }) {
  const [title, lines, figures, offers] = ["title", "lines", "figures", "offers"].map((className) =>
    element("div", { className }))
  const card = element("div", { className: "card" }, title, lines, figures, offers, closer(model))
  let offered = ""
  follow(model, (content) => {
    card.hidden = !content.title
    card.style.setProperty("--colour", content.colour ?? "var(--accent)")
    setText(title, content.title ?? "")
    lines.replaceChildren(...(content.lines ?? []).map(([lead, text]) =>
      element("p", {}, lead ? element("b", {}, `${lead} `) : null, text)))
    figures.replaceChildren(content.table ? table(content.table) : "")
    // Buttons that were made again at every frame would lose their clicks.
    if (offered !== JSON.stringify(content.offers)) {
      offered = JSON.stringify(content.offers)
      offers.replaceChildren(...(content.offers ?? []).map((label) => button(model, label, "offer", label)))
    }
  })
  return root(el, card)
}
