// Rows and cells are kept and refilled: one that was made again in mid-click would lose the click.
function refill(parent, items, make, fill) {
  while (parent.children.length > items.length) parent.lastChild.remove()
  while (parent.children.length < items.length) parent.append(make())
  items.forEach((item, index) => fill(parent.children[index], item, index))
}

function choice(model, tag, ...children) {
  const node = element(tag, { tabIndex: tag === "tr" ? 0 : -1 }, ...children)
  node.onclick = () => node.parts && model.send_msg({ action: "select", value: node.parts })
  node.onkeydown = (event) => event.key === "Enter" && node.click()
  return node
}

function mark(node, parts, selection) {
  node.parts = parts
  node.classList.toggle("selected", String(parts) === String(selection))
}

function name(cell, parts, colours) {
  const key = String(parts)
  if (cell.dataset.key === key) return
  cell.dataset.key = key
  cell.replaceChildren(...parts.map((part) => element("span", { className: "part" }, swatch(colours[part]), part)))
}

function drawTotals(box, { totals }) {
  const make = () => element("div", {}, element("span", { className: "name" }), element("b"))
  refill(box, totals, make, (node, [key, label, value, title]) => {
    node.title = title
    node.lastChild.dataset.total = key
    setText(node.firstChild, label)
    setText(node.lastChild, value)
  })
}

function drawParts(model, table, { heads, parts, broken, colours, selection }) {
  refill(table.tHead.rows[0], [["Part", ""], ...heads], () => element("th"), (cell, [text, title]) => {
    cell.title = title
    setText(cell, text)
  })
  refill(table.tBodies[0], parts, () => choice(model, "tr"), (row, texts, part) => {
    mark(row, [part], selection)
    row.classList.toggle("broken", broken[part])
    refill(row, ["", ...texts], () => element("td"), (cell, text, column) =>
      column ? setText(cell, text) : name(cell, [part], colours))
  })
}

function drawInterfaces(model, table, { interfaces, colours, selection }) {
  const make = () => choice(model, "tr", element("td"), element("td"))
  refill(table.tBodies[0], interfaces.slice(0, 400), make, (row, [first, second, cut]) => {
    mark(row, [first, second], selection)
    name(row.firstChild, [first, second], colours)
    setText(row.lastChild, cut.toLocaleString("en"))
    row.lastChild.style.setProperty("--filled", `${(100 * cut) / interfaces[0][2]}%`)
  })
}

// The diagonal names the parts by their colours.
function drawMatrix(model, matrix, { interfaces, colours, selection }) {
  const k = colours.length
  const cuts = new Array(k * k).fill(0)
  for (const [first, second, cut] of interfaces) cuts[first * k + second] = cuts[second * k + first] = cut
  matrix.style.setProperty("--k", k)
  matrix.closest(".pairs").classList.toggle("large", k > 16)
  const heaviest = interfaces[0]?.[2]
  const numbered = k * (String(heaviest).length + 1) <= 36
  refill(matrix, cuts, () => choice(model, "div"), (cell, cut, index) => {
    const [low, high] = [Math.floor(index / k), index % k].sort((one, other) => one - other)
    mark(cell, low === high ? [low] : cut ? [low, high] : null, selection)
    const share = cut && 0.12 + (0.68 * cut) / heaviest
    const key = `${k} ${cut} ${share}`
    if (cell.dataset.key === key) return
    cell.dataset.key = key
    cell.title = low === high ? `Part ${low}` : `Parts ${low} and ${high}: cut ${cut.toLocaleString("en")}`
    cell.style.background = low === high ? colours[low] : cut ? `color-mix(in srgb, var(--ink) ${100 * share}%, var(--paper))` : ""
    cell.style.color = share > 0.45 ? "var(--paper)" : ""
    setText(cell, numbered && cut ? String(cut) : "")
  })
}

export function render({ model }) {
  const table = (ariaLabel, ...heads) => element("table", { ariaLabel },
    element("thead", {}, element("tr", {}, ...heads.map((text) => element("th", {}, text)))), element("tbody"))
  const scrolling = (className, child) => element("div", { className: `scrolling ${className}` }, child)
  const totals = element("div", { className: "totals" })
  const [parts, interfaces] = [table("Parts"), table("Interfaces", "Interface", "Cut")]
  const matrix = element("div", { className: "matrix", role: "group", ariaLabel: "Part-to-part matrix" })
  const captioned = element("figure", {}, element("figcaption", {}, "Cut from part to part"), matrix)
  const pairs = element("div", { className: "pairs" }, scrolling("interfaces", interfaces), captioned)
  const figures = element("div", { className: "figures" }, totals, scrolling("parts", parts), pairs)
  const empty = element("div", { className: "empty" }, element("b", {}, "Nothing is partitioned yet."),
    "Press Play to inspect the parts as they form, or open a partition that another tool made.")
  follow(model, (content) => {
    figures.hidden = !content.totals
    empty.hidden = !figures.hidden
    if (figures.hidden) return
    drawTotals(totals, content)
    drawParts(model, parts, content)
    drawInterfaces(model, interfaces, content)
    drawMatrix(model, matrix, content)
  })
  return element("div", { className: "panel" }, figures, empty)
}
