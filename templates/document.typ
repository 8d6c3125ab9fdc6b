// Every piece of text arrives as a JSON string, and a string is never read as markup.
#let doc = json(bytes(sys.inputs.data))

#set document(title: doc.title)
#set text(font: doc.fonts, size: 10pt, hyphenate: false)
#set par(leading: 0.55em, spacing: 0.8em)
// A long word must wrap, not run into the next cell or off the page.
#let anywhere(word) = word.text.clusters().map(box).join()
#show regex("\S{36,}"): anywhere

#let logo = if doc.logo != none {
  context {
    let tall = image(bytes(doc.logo), height: 10mm)
    pad(right: 3mm, if measure(tall).width > 60mm { image(bytes(doc.logo), width: 60mm) } else { tall })
  }
}
#let header = text(8.5pt, grid(
  columns: (auto, 2fr, 1fr),
  align: (bottom, bottom, bottom + right),
  logo, if doc.header == "" { doc.kind } else { doc.header }, doc.reference,
))
#let footer(place) = text(8.5pt, grid(
  columns: (1fr, 28mm),
  align: (bottom, bottom + right),
  [#doc.footer #if doc.fingerprint != "" [#if doc.footer != "" { h(1em) }#box[Plan #doc.fingerprint]]], place,
))
// Each margin grows with what it holds. typst leaves 30% of it free, next to the text.
#let margin(least, content) = calc.max(least, (measure(content, width: 170mm).height + 7mm) / 0.7)
#show: body => context {
  set page(
    paper: if doc.paper == "A4" { "a4" } else { "us-letter" },
    margin: (x: 18mm, top: margin(20mm, header), bottom: margin(18mm, footer[])),
    header: header,
    footer: context footer[page #counter(page).display() of #counter(page).final().first()],
  )
  body
}
#show heading.where(level: 1): it => block(
  above: 16pt, below: 8pt, sticky: true, width: 100%, inset: (bottom: 3pt), stroke: (bottom: 0.6pt), text(13pt, it.body),
)
#show heading.where(level: 2): it => block(above: 12pt, below: 6pt, sticky: true, text(10.5pt, it.body))
#show table: it => {
  show regex("[^\s_]{26,}"): anywhere
  it
}

#let note(words) = block(sticky: true, text(8.5pt, words))

#let grid-of(it) = {
  let labelled = it.columns.len() == 0
  let dense = it.widths.len() > 8
  let cell(words, label: false) = table.cell(
    breakable: words.len() > 1500,
    fill: if label { luma(232) },
    if label { strong(words) } else if it.kind == "form" { box(height: 4mm); words } else { words },
  )
  set text(if it.kind == "summary" { 10.5pt } else if dense { 7pt } else { 9pt })
  let long = it.rows.len() > 24
  // A cell of no width, over the first four rows and the last four, keeps a page break from stranding fewer.
  let tied = long and it.rows.flatten().all(words => words.len() < 400)
  let tie(index) = {
    let last = it.rows.len() - 4
    if not tied or index in (1, 2, 3) or index > last { () }
    else { (table.cell(rowspan: if index in (0, last) { 4 } else { 1 }, breakable: false, inset: 0pt)[],) }
  }
  let line(row) = row.enumerate().map(((index, words)) => cell(words, label: labelled and index == 0))
  block(
    breakable: long or it.rows.flatten().sum(default: "").len() > 2500,
    sticky: it.keep_with_next,
    stroke: if it.kind == "summary" { 1.8pt },
    table(
      columns: it.widths.map(width => width * 1fr) + if tied { (0pt,) } else { () },
      align: horizon,
      stroke: 0.5pt + luma(70),
      inset: if it.kind == "summary" { 6pt } else if dense { 2.5pt } else { (x: 5pt, y: 4pt) },
      ..if not labelled { (table.header(..it.columns.map(cell.with(label: true)), ..if tied { ([],) }),) },
      ..it.rows.enumerate().map(((index, row)) => line(row) + tie(index)).flatten(),
    ),
  )
}

#let step(it) = grid(
  columns: (2em, 1fr),
  row-gutter: 0.65em,
  strong(it.label + "."), it.text,
  ..it.cases.map(case => ([], step(case))).flatten(),
)

#let show-block(it) = {
  if it.kind == "heading" { heading(level: 2, it.text) }
  else if it.kind == "paragraph" { par(it.text) }
  else if it.kind == "note" { note(it.text) }
  else if it.kind == "warning" { block(stroke: (left: 3pt), inset: (left: 8pt, y: 2pt), strong(it.text)) }
  else if it.kind == "verdict" { block(stroke: 1.8pt, inset: 10pt, width: 100%, text(18pt, strong(it.text))) }
  else if it.kind == "bullets" { list(..it.lines) }
  else if it.kind == "steps" { for each in it.steps { block(breakable: false, below: 1em, step(each)) } }
  else if it.kind == "figure" {
    block(breakable: false, above: 12pt, {
      heading(level: 2, it.title)
      if it.note != "" { note(it.note) }
      image(bytes(it.svg), format: "svg", width: 95%, alt: it.title)
    })
  }
  else { grid-of(it) }
}

#text(9pt, tracking: 0.06em, upper(doc.kind))
#block(above: 8pt, below: 12pt, text(18pt, strong(doc.title)))
#for section in doc.sections {
  if section.new_page { pagebreak(weak: true) }
  let count = if section.name == "steps" { 1 } else { section.blocks.len() }
  let body = {
    if section.title != "" { heading(section.title) }
    for it in section.blocks.slice(0, count) { show-block(it) }
  }
  // A number alone on a line would look like that of a step.
  show regex("(step|add|plus) \\d+[a-z]?\\."): box
  // The operator should find all the steps on one page, if they fit on one.
  if section.name == "steps" {
    context {
      let room = page.height - page.margin.top - page.margin.bottom - 12mm
      let fits(size) = measure(text(size, body), width: page.width - 36mm).height <= room
      let size = (10pt, 9.5pt, 9pt, 8.5pt).find(fits)
      block(breakable: size == none, above: 16pt, if size == none { body } else { text(size, body) })
    }
    for it in section.blocks.slice(count) { show-block(it) }
  } else { body }
}
