// Bokeh's marker for an ant: it faces right, is 2r long, and `carrying` puts food in its jaws.
export default ({ carrying }, _glyph, { ctx, i, r, visuals }) => {
  if (r > 5) {
    ctx.beginPath()
    for (const reach of [-0.45, 0.05, 0.5]) {
      ctx.moveTo(reach * r, -0.55 * r)
      ctx.lineTo(0.08 * r, 0)
      ctx.lineTo(reach * r, 0.55 * r)
    }
    visuals.line.apply(ctx, i)
  }
  ctx.beginPath()
  for (const [x, length, width] of [[-0.52, 0.46, 0.33], [0.1, 0.24, 0.18], [0.54, 0.26, 0.24]]) {
    ctx.moveTo((x + length) * r, 0)
    ctx.ellipse(x * r, 0, length * r, width * r, 0, 0, 2 * Math.PI)
  }
  visuals.line.apply(ctx, i)
  visuals.fill.apply(ctx, i)
  if (carrying) {
    ctx.beginPath()
    ctx.arc(1.0 * r, 0, 0.33 * r, 0, 2 * Math.PI)
    visuals.line.apply(ctx, i)
    ctx.fillStyle = "#fff"
    ctx.fill()
  }
}
