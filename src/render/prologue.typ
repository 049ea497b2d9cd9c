// A derivation exported by slti. Compile it with `typst compile`.
#set page(paper: "a4", flipped: true, margin: 15mm)
#set text(font: ("New Computer Modern", "New Computer Modern Math", "DejaVu Sans Mono"), size: 10pt)

#let words(..parts) = parts.pos().join()
#let lines(..rows) = stack(spacing: 0.55em, ..rows)
#let turnstile(symbol, ..mark) = math.equation(math.attach(symbol, ..mark))
#let blank(length) = box(width: length * 0.5em, height: 1.3em, stroke: (bottom: 0.4pt + gray))
#let part(number) = $cal(D)_#number$
#let rule(name, conclusion, ..premises) = (name: name, conclusion: conclusion, premises: premises.pos())

// Gives a tree's size, the two ends of its conclusion, and its pieces with their places from the
// bottom left. The pieces stay flat, since Typst limits how deep boxes may nest.
#let draw(tree) = {
  if type(tree) != dictionary {
    let (width, height) = measure(tree)
    let pieces = ((0pt, 0pt, box(width: width + 0.1pt, tree)),)
    return (pieces: pieces, width: width, height: height, from: 0pt, to: width)
  }
  let moved(it, dx, dy) = it.pieces.map(((x, y, body)) => (x + dx, y + dy, body))
  let (gap, air) = (2em.to-absolute(), 0.5em.to-absolute())
  let (above, foot) = (tree.premises.map(draw), draw(tree.conclusion))
  let name = draw(text(size: 0.8em, tree.name))
  let total = above.map(it => it.width).intersperse(gap).sum(default: 0pt)
  let (from, to) = (0pt, 0pt)
  if above.len() > 0 {
    (from, to) = (above.first().from, total - above.last().width + above.last().to)
  }
  let shift = calc.max(0pt, (foot.width - from - to) / 2)
  let start = shift + (from + to - foot.width) / 2
  let (first, last) = (calc.min(start, shift + from), calc.max(start + foot.width, shift + to))
  let level = foot.height + air
  let pieces = moved(foot, start, 0pt) + moved(name, last + 3pt, level - name.height / 2)
  pieces.push((first, level, line(length: last - first, stroke: 0.4pt)))
  let x = shift
  for premise in above {
    pieces += moved(premise, x, level + air)
    x += premise.width + gap
  }
  let width = calc.max(shift + total, last + 3pt + name.width) + 1pt
  let height = level + air + calc.max(0pt, ..above.map(it => it.height))
  (pieces: pieces, width: width, height: height, from: start, to: start + foot.width)
}

#let picture(tree) = {
  let (pieces, width, height) = draw(tree)
  let placed = pieces.map(((x, y, body)) => place(bottom + left, dx: x, dy: -y, body))
  box(width: width, height: height, placed.join())
}

// Centres a part of the derivation, shrinking it if it would leave the page.
#let derivation(number, tree) = layout(page => {
  let name = if number != none { $part(#number) = space$ }
  let whole = grid(columns: 2, align: horizon + left, name, picture(tree))
  let size = measure(whole)
  let factor = calc.min(1, page.width / size.width, page.height / size.height)
  block(width: 100%, breakable: false, below: 2em, align(center,
    scale(factor * 100%, reflow: true, box(width: size.width, whole))))
})
