// A derivation exported by slti. Compile it with `typst compile`.
#set page(paper: "a4", flipped: true, margin: 15mm)
#set text(font: ("New Computer Modern", "New Computer Modern Math", "DejaVu Sans Mono"), size: 10pt)

#let words(..parts) = parts.pos().join()
#let lines(..rows) = stack(spacing: 0.55em, ..rows)
#let turnstile(symbol, ..mark) = math.equation(math.attach(symbol, ..mark))
#let blank(length) = box(width: length * 0.5em, height: 1.3em, stroke: (bottom: 0.4pt + gray))
#let part(number) = $cal(D)_#number$
#let rule(name, conclusion, ..premises) = (name: name, conclusion: conclusion, premises: premises.pos())

// Gives a tree's picture, with its width and the two ends of its conclusion.
#let draw(tree) = {
  if type(tree) != dictionary {
    let width = measure(tree).width
    return (body: box(width: width + 0.1pt, tree), width: width, from: 0pt, to: width)
  }
  let (gap, above, foot) = (2em.to-absolute(), tree.premises.map(draw), draw(tree.conclusion))
  let name = draw(text(size: 0.8em, tree.name))
  let total = above.map(it => it.width).intersperse(gap).sum(default: 0pt)
  let (from, to) = (0pt, 0pt)
  if above.len() > 0 {
    (from, to) = (above.first().from, total - above.last().width + above.last().to)
  }
  let shift = calc.max(0pt, (foot.width - from - to) / 2)
  let start = shift + (from + to - foot.width) / 2
  let bar = (calc.min(start, shift + from), calc.max(start + foot.width, shift + to))
  let width = calc.max(shift + total, bar.last() + 3pt + name.width) + 1pt
  let body = box(width: width, stack(
    spacing: 0.5em,
    pad(left: shift, stack(dir: ltr, spacing: gap, ..above.map(it => align(bottom, it.body)))),
    box(width: width, height: 0pt, {
      place(line(start: (bar.first(), 0pt), end: (bar.last(), 0pt), stroke: 0.4pt))
      place(horizon, dx: bar.last() + 3pt, name.body)
    }),
    pad(left: start, foot.body),
  ))
  (body: box(width: width, height: measure(body).height, body), width: width, from: start, to: start + foot.width)
}

// Centres a part of the derivation, shrinking it if it would leave the page.
#let derivation(number, tree) = layout(page => {
  let name = if number != none { $part(#number) = space$ }
  let whole = grid(columns: 2, align: horizon + left, name, draw(tree).body)
  let size = measure(whole)
  let factor = calc.min(1, page.width / size.width, page.height / size.height)
  block(width: 100%, breakable: false, below: 2em, align(center,
    scale(factor * 100%, reflow: true, box(width: size.width, whole))))
})
