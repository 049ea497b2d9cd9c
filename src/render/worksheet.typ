
#set page(flipped: false, numbering: "1")
#set text(size: 9pt)
#set par(spacing: 0.7em)

// Heads a problem, and stays on the page of its first tree.
#let problem(number, query) = block(sticky: true, width: 100%, above: 1.5em, inset: (top: 0.6em),
  stroke: (top: 0.3pt), strong[#number.] + h(1em) + query)
