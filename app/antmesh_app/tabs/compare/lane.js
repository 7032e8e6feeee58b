export function render({ model }) {
  const letter = element("b", { className: "letter" })
  const method = field(model, "select", "method", { title: "The method of this entrant." })
  const settings = field(model, "input", "settings", { type: "text", placeholder: "defaults", spellcheck: false })
  const remove = closer(model)
  const [cut, remark] = [element("b"), element("span", { className: "remark" })]
  const winner = Object.assign(icon("emoji_events"), { title: "The lowest valid cut.", ariaHidden: null, role: "img" })
  cut.dataset.race = "cut"
  remark.dataset.race = "remark"
  follow(model, (content) => {
    if (!content.letter) return
    setText(letter, content.letter)
    letter.style.background = winner.style.color = content.colour
    method.ariaLabel = `Entrant ${content.letter}`
    method.show(content.method, content.choices)
    settings.ariaLabel = `Settings of ${content.letter}`
    settings.title = `Settings to change, such as ${content.names[0]}=2, from: ${content.names.join(", ")}.`
    settings.show(content.settings)
    remove.title = remove.ariaLabel = `Remove ${content.letter}`
    remove.hidden = !content.removable
    winner.hidden = !content.won
    setText(cut, content.cut)
    setText(remark, (remark.title = content.remark))
  })
  return element("div", { className: "lane" },
    element("div", { className: "entry" }, letter, method, settings, remove),
    element("div", { className: "standing" }, "cut", cut, winner, remark))
}
