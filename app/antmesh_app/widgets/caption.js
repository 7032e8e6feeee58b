export function render({ model, el }) {
  const text = element("p", { className: "caption" })
  follow(model, (content) => setText(text, content.text ?? ""))
  return root(el, text)
}
