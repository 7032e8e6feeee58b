function side(model, name, title) {
  const words = element("span", { className: "words" })
  words.dataset.figure = name
  const keep = button(model, "Keep", "keep", name, {
    ariaLabel: `Keep the ${name}`, title: `Go on with the ${name}, and drop the other.`,
  })
  return { words, box: element("div", {}, element("b", {}, title), words, keep) }
}

export function render({ model, el }) {
  const [original, twin] = [side(model, "original", "Original"), side(model, "twin", "Twin")]
  const views = choices(model, "view", "Show", [
    ["parts", "Parts", "Show both partitions."],
    ["differences", "Differences", "Pick out the elements that the two give to different parts."],
    ["workings", "", "Show the method at work in both."],
  ])
  original.box.append(views)
  follow(model, (content) => {
    views.show(content.view)
    setText(views.lastChild, content.workings ?? "")
    setText(original.words, content.original ?? "")
    setText(twin.words, content.twin ?? "")
  })
  return root(el, element("div", { className: "halves" }, original.box, twin.box))
}
