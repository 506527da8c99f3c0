// Sets the report that analysis/report/writers/pdf.py describes as JSON.
// Its text arrives as strings, which typst prints and never interprets. Import no packages: they need the network.

#let report = json(bytes(sys.inputs.report))
#let fallback = ("STIXGeneral", "DejaVu Sans", "New Computer Modern Math")

#set document(title: report.title, author: if report.author == "" { () } else { report.author })
#set text(
  font: ("Libertinus Serif", ..fallback),
  size: 11pt,
  lang: report.language,
  region: report.region,
  ligatures: false,
  hyphenate: false,
  top-edge: 0.8em,
  bottom-edge: -0.2em,
)
#set par(leading: 0.3em, spacing: 0.9em)
#set list(indent: 9pt, body-indent: 10pt, spacing: 0.55em)
#set enum(indent: 9pt, body-indent: 7pt, spacing: 0.55em)
#set page(
  paper: "us-letter",
  margin: 1in,
  header: align(center, text(10pt, weight: "bold", fill: rgb("B3261E"), report.stamp)),
  footer: context if here().page() > 1 { align(center, text(10pt, counter(page).display())) },
)
#show title: set text(17pt)
#show heading.where(level: 1): set text(14pt)
#show heading.where(level: 1): set block(above: 20pt, below: 8pt)
#show heading.where(level: 2): set text(12pt)
#show heading.where(level: 2): set block(above: 14pt, below: 6pt)
#show raw: set text(font: ("DejaVu Sans Mono", ..fallback), size: 7pt)
#show raw: set par(leading: 0.2em)

// Captions carry the document's own numbers, so that all formats agree.
#set figure(numbering: none, gap: 5pt)
#show figure: set align(left)
#show figure: set block(breakable: true)
#show figure.caption: set text(10pt)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.where(kind: table): it => {
  show figure.caption: set block(sticky: true)
  it
}

// A checksum or a path may break anywhere rather than run off the page. An empty box allows a break and adds no text.
#let loosen(body, least) = {
  show regex("\S{" + str(least) + ",}"): it => it.text.clusters().join(box())
  body
}

#let spans(items) = for span in items {
  if type(span) == str { span } else { link(label(span.anchor), box(span.label)) }
}

#let caption(exhibit) = [#strong(exhibit.label + ".") #exhibit.caption]

#let cell((words, flag)) = {
  let look = report.looks.at(flag)
  let body = if words.len() < report.long-word { words } else { loosen(words, report.long-word) }
  if look.bold { body = text(weight: "bold", body) }
  if look.italic { body = text(style: "italic", body) }
  // A row stays on one page, unless it might be taller than a page.
  let breakable = words.len() > 600 or words.matches("\n").len() > 20
  table.cell(fill: if look.fill != "" { rgb(look.fill) }, breakable: breakable, body)
}

// In a table that runs over pages, the last three rows and the note make up the footer, so none is left alone.
#let grid-of(part, note) = {
  set text(part.font * 1pt)
  set par(leading: 0.15em)
  let cells = part.cells.map(cell)
  let across = part.widths.len()
  let rule = table.hline(stroke: 0.8pt)
  let upper = if part.spans.len() > 0 { 1 } else { 0 }
  let spanning = part.spans.map(span => table.cell(colspan: span.columns, align: center + bottom, {
    if span.text != "" {
      block(width: 100%, stroke: (bottom: 0.4pt), outset: (bottom: 2pt), strong(loosen(span.text, report.long-word)))
    }
  }))
  let ending = if note == none { (rule,) } else { (rule, table.cell(colspan: across, inset: (x: 0pt, top: 5pt), note)) }
  let last = calc.min(3 * across, cells.len() - across)
  let tied = last > 0 and not cells.slice(-last).any(it => it.breakable)
  let cut = cells.len() - if tied { last } else { 0 }
  if tied or note != none {
    cells = (..cells.slice(0, cut), table.footer(repeat: false, ..cells.slice(cut), ..ending))
  } else {
    cells.push(rule)
  }
  table(
    columns: part.widths.map(width => width * 1pt),
    align: (x, y) => (if part.right.at(x) { right } else { left }) + (if y <= upper { bottom } else { top }),
    inset: (x: part.padding * 1pt, y: 2pt),
    stroke: none,
    table.header(
      rule,
      ..spanning,
      ..part.headings.map(words => text(weight: "bold", loosen(words, report.long-word))),
      table.hline(stroke: 0.5pt),
    ),
    ..cells,
  )
}

#let table-of(exhibit) = for (number, part) in exhibit.parts.enumerate() {
  let words = if number == 0 { caption(exhibit) } else [#strong(exhibit.label) (continued)]
  let note = if exhibit.note != "" and number == exhibit.parts.len() - 1 { text(9pt, par(exhibit.note)) }
  // A long table starts only where its caption and its first few rows will fit.
  if not part.whole {
    block(above: 16pt, below: 0pt, height: 105pt, breakable: false)
    v(-121pt)
  }
  block(above: 16pt, below: 14pt, width: 100%, breakable: not part.whole, {
    let body = grid-of(part, if not part.whole { note })
    [#figure(body, kind: table, caption: words)#if number == 0 { label(exhibit.anchor) }]
    if part.whole and note != none { block(above: 5pt, note) }
  })
}

#let figure-of(exhibit) = block(above: 16pt, below: 14pt, width: 100%, breakable: false, {
  let picture = image(bytes(sys.inputs.at(exhibit.anchor)), format: "svg", width: exhibit.width * 1pt, alt: exhibit.alt)
  [#figure(picture, caption: caption(exhibit))#label(exhibit.anchor)]
})

#show: body => loosen(body, 45)

#align(center, {
  title(report.title)
  v(4pt)
  set par(spacing: 0.55em)
  for (field, words) in report.front {
    let size = if field in ("authors", "number") { 12pt } else { 11pt }
    par(text(size, style: if field == "notice" { "italic" } else { "normal" }, words))
  }
  // Screen readers skip page headers.
  if report.stamp != "" { par(text(weight: "bold", fill: rgb("B3261E"), report.stamp)) }
})

#for (place, item) in report.blocks.enumerate() {
  if item.kind == "heading" {
    if item.new-page { pagebreak(weak: true) }
    heading(level: item.level, item.text)
  } else if item.kind == "paragraph" {
    let next = report.blocks.at(place + 1, default: (kind: none))
    block(sticky: next.kind in ("equation", "list", "listing"), par([#spans(item.spans)]))
  } else if item.kind == "list" {
    (if item.numbered { enum } else { list })(..item.items.map(words => [#spans(words)]))
  } else if item.kind == "equation" {
    block(width: 100%, breakable: false, align(center, par(leading: 0.5em, item.text)))
  } else if item.kind == "listing" {
    block(width: 100%, fill: luma(245), inset: 6pt, raw(item.text, block: true))
  } else if item.kind == "citation" {
    par(hanging-indent: 24pt, item.text)
  } else if item.kind == "table" {
    table-of(item)
  } else {
    figure-of(item)
  }
}
